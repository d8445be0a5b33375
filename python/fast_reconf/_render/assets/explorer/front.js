// The front, on which a point is picked by pointer or by keyboard.

function frontChart(data, pick) {
  const chart = byId("front");
  const all = data.front.axes;
  const ring = svg("circle", { class: "picked", r: 9 });
  const withOperated = byId("with-operated");
  const shown = { across: all[0], up: all[1] ?? all[0] };
  const rows = [...byId("figures").tBodies[0].rows];
  let placeOf, ordered, picked;

  function draw() {
    const { across, up } = shown;
    const comparable = across.operated !== null && up.operated !== null;
    const operated = comparable && withOperated.checked;
    byId("with-operated-label").hidden = !comparable;
    const range = (axis) => extent([axis.values, operated ? [axis.operated] : []]);
    const x = scale(range(across), PLOT.left, PLOT.right, across.whole);
    const y = scale(range(up), PLOT.bottom, PLOT.top, up.whole);
    placeOf = (number) => [x(across.values[number]), y(up.values[number])];
    ordered = [...data.points].sort((a, b) => across.values[a.number] - across.values[b.number]);

    const radius = across.values.length > 200 ? 2.2 : 4;
    const dot = (number, r) => {
      const [cx, cy] = placeOf(number);
      return `M${pair(cx - r, cy)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    };
    const faint = data.points.length < across.values.length ? [...across.values.keys()] : [];
    const diamond = { class: "best", d: "M0-7 7 0 0 7-7 0Z" };
    chart.replaceChildren(
      axes(x.ticks, y.ticks, across.label, up.label),
      svg("path", { class: "point faint", d: faint.map((number) => dot(number, 2)).join("") }),
      svg("path", { class: "point", d: ordered.map(({ number }) => dot(number, radius)).join("") }),
      svg("path", { ...diamond, transform: at(...placeOf(data.front.best)) }),
      ring,
    );
    if (operated) {
      const transform = at(x(across.operated), y(up.operated));
      chart.append(svg("path", { class: "operated", d: "M-5-5 5 5M-5 5 5-5", transform }));
    }
    if (picked) show(picked);
  }

  function describe(point) {
    const values = point.cells.map(([value], k) => `${rows[k].cells[0].textContent}: ${value}`);
    return [`Point ${point.number}`, ...values].join("\n");
  }

  function show(point) {
    picked = point;
    ring.setAttribute("transform", at(...placeOf(point.number)));
    chart.setAttribute("aria-valuenow", point.number);
    chart.setAttribute("aria-valuetext", describe(point));
    point.cells.forEach(([value, change], k) => {
      rows[k].cells[2].textContent = value;
      rows[k].cells[3].textContent = change;
    });
  }

  function nearest(pointer) {
    return least(data.points, ({ number }) => {
      const [x, y] = placeOf(number);
      return Math.hypot(x - pointer.x, y - pointer.y);
    });
  }

  const move = (by) => () =>
    pick(ordered[clamp(ordered.indexOf(picked) + by, 0, ordered.length - 1)]);
  const leap = Math.ceil(data.points.length / 10);
  onKeys(chart, {
    ArrowLeft: move(-1),
    ArrowDown: move(-1),
    ArrowRight: move(1),
    ArrowUp: move(1),
    PageDown: move(-leap),
    PageUp: move(leap),
    Home: move(-Infinity),
    End: move(Infinity),
  });
  byId("previous").addEventListener("click", move(-1));
  byId("next").addEventListener("click", move(1));
  chart.addEventListener("click", (event) => pick(nearest(pointerIn(chart, event))));
  explainOnHover(chart, (pointer) => describe(nearest(pointer)));
  withOperated.addEventListener("change", draw);
  for (const side of all.length > 2 ? ["across", "up"] : []) {
    const select = byId(side);
    select.append(...all.map((axis) => new Option(axis.label)));
    select.selectedIndex = all.indexOf(shown[side]);
    select.addEventListener("change", () => {
      shown[side] = all[select.selectedIndex];
      draw();
    });
  }
  draw();
  return { show };
}
