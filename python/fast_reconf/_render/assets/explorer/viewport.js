// Moving and zooming a drawing of the network. `prefix` starts the ids of its buttons.

function viewport(chart, buses, redraw, prefix = "") {
  const { width, height } = chart.viewBox.baseVal;
  let view;

  function around(chosen, margin) {
    const [left, right] = extent([chosen.map((bus) => buses.x[bus])]);
    const [bottom, top] = extent([chosen.map((bus) => buses.y[bus])]);
    const zoom = Math.min(
      (width - 2 * margin) / (right - left || 1),
      (height - 2 * margin) / (top - bottom || 1),
    );
    return { x: (left + right) / 2, y: (bottom + top) / 2, zoom };
  }
  const whole = around([...buses.ids.keys()], 22);

  function go(next) {
    view = next.zoom > whole.zoom ? next : whole;
    redraw();
  }

  function zoomBy(factor, fixed = { x: width / 2, y: height / 2 }) {
    const zoom = Math.min(view.zoom * factor, whole.zoom * 1000);
    const shift = 1 / view.zoom - 1 / zoom;
    const [dx, dy] = [fixed.x - width / 2, fixed.y - height / 2];
    go({ x: view.x + dx * shift, y: view.y - dy * shift, zoom });
  }

  function moveBy(dx, dy) {
    view = { ...view, x: view.x + dx / view.zoom, y: view.y - dy / view.zoom };
    redraw();
  }

  const [zoomIn, zoomOut, showAll] = [() => zoomBy(1.6), () => zoomBy(1 / 1.6), () => go(whole)];
  byId(`${prefix}zoom-in`).addEventListener("click", zoomIn);
  byId(`${prefix}zoom-out`).addEventListener("click", zoomOut);
  byId(`${prefix}zoom-all`).addEventListener("click", showAll);
  onKeys(chart, {
    ArrowLeft: () => moveBy(-60, 0),
    ArrowRight: () => moveBy(60, 0),
    ArrowUp: () => moveBy(0, -60),
    ArrowDown: () => moveBy(0, 60),
    "+": zoomIn,
    "=": zoomIn,
    "-": zoomOut,
    Home: showAll,
  });
  chart.addEventListener("dblclick", (event) => zoomBy(2, pointerIn(chart, event)));
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return; // a plain wheel scrolls the page; a pinch sets ctrlKey too
    event.preventDefault();
    zoomBy(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), pointerIn(chart, event));
  }, { passive: false });
  let held;
  chart.addEventListener("pointerdown", (event) => {
    held = pointerIn(chart, event);
    chart.setPointerCapture(event.pointerId);
  });
  chart.addEventListener("pointermove", (event) => {
    if (!chart.hasPointerCapture(event.pointerId)) return;
    const pointer = pointerIn(chart, event);
    moveBy(held.x - pointer.x, held.y - pointer.y);
    held = pointer;
  });

  view = whole;
  return {
    x: (bus) => width / 2 + (buses.x[bus] - view.x) * view.zoom,
    y: (bus) => height / 2 - (buses.y[bus] - view.y) * view.zoom,
    holds: (x, y) => x >= 0 && x <= width && y >= 0 && y <= height,
    /** Bring these buses into view, with some of their surroundings. */
    frame(chosen) {
      const next = around(chosen, 90);
      const closest = whole.zoom * Math.max(2, Math.sqrt(buses.ids.length) / 4);
      go({ ...next, zoom: Math.min(next.zoom, closest) });
    },
  };
}
