// The voltage of each bus, against the operated state.

const NEAR_LIMIT_PU = 0.02;

function describeVoltage(data, point, bus) {
  const range = ({ lowest, highest, feeder }) => {
    if (feeder[bus] === data.dead) return "dead";
    if (lowest[bus] === null) return "no power flow";
    const values = new Set([lowest[bus].toFixed(4), highest[bus].toFixed(4)]);
    return `${[...values].join(" to ")} pu`;
  };
  const before = data.operated ? `\nAs operated: ${range(data.operated)}` : "";
  return `${called("Bus", data.buses.ids[bus])}: ${range(point)}${before}`;
}

function voltageProfile(data) {
  const { buses, operated } = data;
  const { order } = buses;
  const chart = byId("profile");
  const pitch = (PLOT.right - PLOT.left) / order.length;
  const x = (rank) => PLOT.left + (rank + 0.5) * pitch;
  let point, y;
  const supplies = new Set(buses.supplies);
  const sides = data.timeSteps > 1 ? ["highest", "lowest"] : ["lowest"];
  const title = `Buses, along the feeders ${operated ? "as operated" : "of the recommendation"}`;

  function trace(values) {
    const drawn = (rank) => rank >= 0 && values[order[rank]] !== null;
    const step = (bus, rank) => `${drawn(rank - 1) ? "L" : "M"}${pair(x(rank), y(values[bus]))}`;
    return order.map((bus, rank) => (drawn(rank) ? step(bus, rank) : "")).join("");
  }

  function ticks() {
    const longest = extent([buses.ids.map((name) => name.length)])[1];
    const every = Math.ceil((longest * 7 + 22) / pitch);
    // Names are whole, so one that would reach past the chart's edge is left out.
    const fits = (rank) => Math.min(x(rank), PLOT.right + 15 - x(rank)) > longest * 3.5;
    const ranks = [...order.keys()].filter((rank) => rank % every === 0 && fits(rank));
    return ranks.map((rank) => [x(rank), buses.ids[order[rank]]]);
  }

  function extremes(state) {
    const live = order.filter((bus) => state.feeder[bus] !== data.dead).sort((a, b) => a - b);
    if (live.some((bus) => state.lowest[bus] === null)) return "the power flow diverges.";
    const worst = (values, sign) => {
      const bus = least(live, (k) => sign * values[k]);
      return `${values[bus].toFixed(4)} pu at ${called("bus", buses.ids[bus])}`;
    };
    return `from ${worst(state.lowest, 1)} to ${worst(state.highest, -1)}.`;
  }

  function draw() {
    const before = operated ? sides.map((side) => operated[side]) : [];
    const [low, high] = extent([point.lowest, point.highest, ...before]);
    // A distant limit would only squeeze the curves, but one that they break is always drawn.
    const near = (limit, upper) => (upper ? limit <= high + NEAR_LIMIT_PU : limit >= low - NEAR_LIMIT_PU);
    const close = (row, upper) =>
      row.map((limit, bus) => (limit !== null && near(limit, upper) && !supplies.has(bus) ? limit : null));
    const [limits, tolerated] = [buses.limits.map(close), buses.tolerated.map(close)];
    y = scale(extent([[low, high], ...limits, ...tolerated]), PLOT.bottom, PLOT.top);
    chart.replaceChildren(
      axes(xTicks, y.ticks, title, "Voltage (pu)"),
      svg("path", { class: "limit", d: limits.map(trace).join("") }),
      svg("path", { class: "tolerated", d: tolerated.map(trace).join("") }),
      svg("path", { class: "before", d: before.map(trace).join("") }),
      ...sides.map((side) => svg("path", { class: side, d: trace(point[side]) })),
    );
  }

  const xTicks = ticks();
  explainOnHover(chart, (pointer) => {
    const bus = order[Math.floor((pointer.x - PLOT.left) / pitch)];
    return bus === undefined ? null : describeVoltage(data, point, bus);
  });

  return {
    show(picked) {
      point = picked;
      draw();
      byId("extremes").replaceChildren(
        `This point: ${extremes(point)}`,
        ...(operated ? [html("br", {}), `As operated: ${extremes(operated)}`] : []),
      );
    },
  };
}
