// The network, coloured by feeder, with the switches that change.

const MOST_NAMES = 70;
const MOST_DOTS = 1500;
const MOST_BADGES = 120;
// Offsets along a sunflower spiral: evenly spread, the nearest first.
const ASIDE = Array.from({ length: 60 }, (_, k) =>
  [Math.cos, Math.sin].map((part) => 7 * Math.sqrt(k) * part(2.4 * k)),
);

function networkDrawing(data) {
  const { buses, branches } = data;
  const chart = byId("drawing");
  const select = byId("feeder");
  const view = viewport(chart, buses, draw);
  const ends = (branch) => [branches.from[branch], branches.to[branch]];
  const place = (bus) => pair(view.x(bus), view.y(bus));
  const segment = (branch) => `M${ends(branch).map(place).join("L")}`;
  const middle = (branch) => {
    const [a, b] = ends(branch);
    return [(view.x(a) + view.x(b)) / 2, (view.y(a) + view.y(b)) / 2];
  };
  let point, closed, operations, badges;

  /** A path for the lines of each feeder and one for its buses: few elements keep it quick. */
  function feederPaths(visible) {
    const paths = new Map();
    const of = (head) => paths.get(head) ?? paths.set(head, { lines: "", dots: "" }).get(head);
    closed.forEach((state, branch) => {
      const head = Math.max(...ends(branch).map((bus) => point.feeder[bus]));
      if (state) of(head).lines += segment(branch);
    });
    for (const bus of visible) of(point.feeder[bus]).dots += `M${place(bus)}h0`;
    const dimmed = (head) => select.value !== "" && head >= 0 && String(head) !== select.value;
    const inLayers = [...paths].sort(([a], [b]) => dimmed(b) - dimmed(a) || b - a);
    return inLayers.flatMap(([head, { lines, dots }]) => {
      const faint = head === data.dead || dimmed(head);
      const look = faint ? "dimmed" : head < 0 ? "" : `colour-${data.colours[head]}`;
      return [
        svg("path", { class: `line ${look}`, d: lines, "data-feeder": branches.ids[head] ?? "" }),
        svg("path", { class: `line buses ${look}`, d: dots }),
      ];
    });
  }

  /** Each changed branch in view, with the place of its badge: aside, if its own is taken. */
  function placeBadges() {
    const shown = [...operations.keys()].filter((branch) => view.holds(...middle(branch)));
    const taken = buses.supplies.map((bus) => [view.x(bus), view.y(bus)]);
    const free = ([x, y]) =>
      view.holds(x, y) && taken.every(([a, b]) => Math.max(Math.abs(a - x), Math.abs(b - y)) > 16);
    const placed = (branch) => {
      const [x, y] = middle(branch);
      if (shown.length > MOST_BADGES) return [x, y];
      taken.push(ASIDE.map(([dx, dy]) => [x + dx, y + dy]).find(free) ?? [x, y]);
      return taken.at(-1);
    };
    return new Map(shown.map((branch) => [branch, placed(branch)]));
  }

  function badge([branch, spot]) {
    const numbered = badges.size <= MOST_BADGES;
    const r = numbered ? 7.5 : 3;
    const look = closed[branch] ? "closes" : "opens";
    return svg(
      "g",
      { class: look, transform: at(...spot), "data-branch": branches.ids[branch] },
      closed[branch]
        ? svg("circle", { r: r + 1 })
        : svg("rect", { x: -r, y: -r, width: 2 * r, height: 2 * r }),
      numbered ? svg("text", { y: 3.5 }, operations.get(branch)) : [],
    );
  }

  function draw() {
    const visible = [...buses.ids.keys()].filter((bus) => view.holds(view.x(bus), view.y(bus)));
    const ties = (was) => {
      const open = [...closed.keys()].filter((k) => !closed[k] && branches.closed[k] === was);
      return open.map(segment).join("");
    };
    const supply = (bus) =>
      svg("path", { class: "supply", d: "M0-10 10 7H-10Z", transform: `translate(${place(bus)})` });
    const name = (bus) =>
      svg("text", { class: "name", x: view.x(bus) + 6, y: view.y(bus) - 6 }, buses.ids[bus]);
    const leader = ([branch, spot]) => `M${pair(...middle(branch))}L${pair(...spot)}`;
    badges = placeBadges();
    chart.classList.toggle("crowded", visible.length > MOST_DOTS);
    chart.replaceChildren(
      svg("path", { class: "tie", d: ties(0) }),
      svg("path", { class: "tie opened", d: ties(1) }),
      svg("g", {}, feederPaths(visible)),
      svg("g", {}, visible.length <= MOST_NAMES ? visible.map(name) : []),
      svg("g", {}, buses.supplies.map(supply)),
      svg("path", { class: "leader", d: [...badges].map(leader).join("") }),
      svg("g", {}, [...badges].map(badge)),
    );
  }

  function listFeeders() {
    const sizes = new Map();
    for (const head of point.feeder) if (head >= 0) sizes.set(head, (sizes.get(head) ?? 0) + 1);
    const option = ([head, size]) => {
      const text = `via ${branches.ids[head]} (${size} ${size === 1 ? "bus" : "buses"})`;
      return new Option(text, head, false, String(head) === select.value);
    };
    const options = [...sizes].sort(([a], [b]) => a - b).map(option);
    select.replaceChildren(new Option("all", ""), ...options);
  }

  function describeBranch(branch) {
    const state = closed[branch] ? "closed" : "open";
    const when = operations.has(branch) ? ` from switching step ${operations.get(branch)}` : "";
    const [a, b] = ends(branch).map((bus) => buses.ids[bus]);
    return `Branch ${branches.ids[branch]}: ${state}${when}\nBus ${a} to ${called("bus", b)}`;
  }

  function describeBus(bus) {
    const feeder = (state) => branches.ids[state.feeder[bus]];
    const lines = [describeVoltage(data, point, bus)];
    if (point.feeder[bus] >= 0) lines.push(`Feeder via ${feeder(point)}`);
    const before = data.operated && feeder(data.operated);
    if (before && before !== feeder(point)) lines.push(`Moved from the feeder via ${before}`);
    return lines.join("\n");
  }

  explainOnHover(chart, (pointer) => {
    const gap = (x, y) => Math.hypot(x - pointer.x, y - pointer.y);
    const toBus = (bus) => gap(view.x(bus), view.y(bus));
    const toBranch = (branch) =>
      badges.has(branch) ? gap(...badges.get(branch)) - 8 : gap(...middle(branch));
    const [bus, branch] = [least(buses.ids.keys(), toBus), least(closed.keys(), toBranch)];
    if (branch !== undefined && toBranch(branch) < Math.min(toBus(bus), 14)) {
      return describeBranch(branch);
    }
    return toBus(bus) < 14 ? describeBus(bus) : null;
  });
  select.addEventListener("change", draw);

  return {
    show(picked) {
      [point, closed, operations] = [picked, closedAt(data, picked), new Map()];
      point.steps.forEach(({ close, open }, k) => operations.set(close, k + 1).set(open, k + 1));
      operations.delete(null);
      listFeeders();
      draw();
    },
    frame(chosen) {
      view.frame(chosen.flatMap(ends));
      chart.scrollIntoView({ block: "nearest" });
    },
  };
}
