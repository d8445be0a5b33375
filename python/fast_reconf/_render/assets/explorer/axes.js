// Scales and axes of the charts.

const PLOT = { left: 78, right: 545, top: 10, bottom: 276 };

/** A linear scale with a margin around the range, and round ticks. */
function scale([low, high], from, to, whole = false) {
  const margin = (high - low) * 0.06 || (whole ? 1 : Math.abs(low) * 0.01 || 1);
  const [start, end] = [low - margin, high + margin];
  const power = 10 ** Math.floor(Math.log10((end - start) / 7));
  const round = power * [1, 2, 5, 10, 20].find((factor) => (end - start) / (factor * power) <= 7);
  const step = whole ? Math.max(round, 1) : round;
  const digits = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 20);
  const place = (value) => from + ((value - start) / (end - start)) * (to - from);
  const first = Math.max(0, Math.ceil(start / step)); // nothing drawn here can be negative
  const format =
    end < 1e6
      ? { minimumFractionDigits: digits, maximumFractionDigits: digits }
      : { notation: "compact", maximumFractionDigits: 9 }; // 1.2M fits beside the axis
  place.ticks = Array.from({ length: Math.floor(end / step) - first + 1 }, (_, k) => {
    const value = (first + k) * step;
    return [place(value), value.toLocaleString("en", format)];
  });
  return place;
}

/** Grid, tick labels and titles. A tick is its place and its text. */
function axes(xTicks, yTicks, xTitle, yTitle) {
  const { left, right, top, bottom } = PLOT;
  const title = { class: "title", "text-anchor": "middle" };
  const grid = [
    ...xTicks.map(([x]) => `M${pair(x, top)}V${bottom}`),
    ...yTicks.map(([y]) => `M${pair(left, y)}H${right}`),
  ];
  return svg(
    "g",
    {},
    svg("path", { class: "grid", d: grid.join("") }),
    xTicks.map(([x, text]) => svg("text", { x, y: bottom + 16, "text-anchor": "middle" }, text)),
    yTicks.map(([y, text]) => svg("text", { x: left - 5, y: y + 4, "text-anchor": "end" }, text)),
    svg("text", { ...title, x: (left + right) / 2, y: bottom + 37 }, xTitle),
    svg("text", { ...title, transform: `${at(11, (top + bottom) / 2)} rotate(-90)` }, yTitle),
  );
}
