// Building elements. Text only ever enters as text nodes, so no name is read as markup.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** "Bus 7", also for a bus that its owner has named so. */
const called = (noun, name) =>
  name.toLowerCase().startsWith(`${noun.toLowerCase()} `) ? name : `${noun} ${name}`;

const pair = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;
const at = (x, y) => `translate(${pair(x, y)})`;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The least and the greatest of the numbers, which may be too many to pass as arguments. */
function extent(rows) {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    for (const value of row) {
      if (value === null) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** The first of the items with the least score. */
function least(items, score) {
  let [found, lowest] = [undefined, Infinity];
  for (const item of items) {
    const value = score(item);
    if (value < lowest) [found, lowest] = [item, value];
  }
  return found;
}

/** Where a pointer event is, in the units of a chart. */
function pointerIn(chart, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
}

/** Show beside the pointer what `describe` says of its place in a chart, if anything. */
function explainOnHover(chart, describe) {
  const tip = byId("tip");
  chart.addEventListener("pointerleave", () => (tip.hidden = true));
  chart.addEventListener("pointermove", (event) => {
    tip.textContent = event.buttons ? "" : (describe(pointerIn(chart, event)) ?? "");
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight)}px`;
  });
}

/** Run the action for a key, but leave the browser's own shortcuts alone. */
function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in actions)) return;
    event.preventDefault();
    actions[event.key]();
  });
}
