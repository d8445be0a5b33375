// How much of a plan's gain each of its steps reaches.

function gainChart() {
  const chart = byId("gain");
  return {
    show({ steps }) {
      const known = steps.map((step, k) => [k + 1, step.gain]).filter(([, share]) => share !== null);
      const shares = [[0, 0], ...known.map(([number, share]) => [number, 100 * share])];
      const x = scale([0, Math.max(steps.length, 1)], PLOT.left, PLOT.right, true);
      const y = scale(extent([shares.map(([, share]) => share), [100]]), PLOT.bottom, PLOT.top);
      const line = shares.map(([number, share]) => pair(x(number), y(share))).join("L");
      const dot = ([number, share]) =>
        svg("circle", { class: "point", r: steps.length > 60 ? 1.5 : 3.5, cx: x(number), cy: y(share) });
      byId("no-gain").hidden = known.length > 0;
      chart.replaceChildren(
        axes(x.ticks, y.ticks, "Switching steps done", "Share of the plan's gain (%)"),
        ...(known.length ? [svg("path", { class: "lowest", d: `M${line}` }), ...shares.map(dot)] : []),
      );
    },
  };
}
