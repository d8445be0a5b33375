// The switching plan. A step's button finds its branches in the drawing.

function planTable(data, frame) {
  const { ids, places } = data.branches;
  const table = byId("plan");

  function operation(branch) {
    const words = () => [html("b", {}, ids[branch]), html("span", {}, ` at ${places[branch]}`)];
    return html("td", { class: "words" }, branch === null ? [] : words());
  }

  function row([close, open, feasible, remarks], k) {
    const label = `Show step ${k + 1} in the drawing`;
    const button = html("button", { type: "button", title: label, "aria-label": label }, k + 1);
    const operated = [close, open].filter((branch) => branch !== null);
    button.addEventListener("click", () => frame(operated));
    const findings = feasible ? ["within limits", ...remarks] : remarks;
    return html(
      "tr",
      { class: feasible === false ? "fails" : "" },
      html("td", {}, button),
      operation(close),
      operation(open),
      html("td", { class: "words" }, findings.join("; ")),
    );
  }

  return {
    show(point) {
      const closed = closedAt(data, point);
      table.hidden = !point.steps.length;
      table.tBodies[0].replaceChildren(...point.steps.map(row));
      byId("verdict").textContent = point.verdict;
      byId("open-branches").textContent = ids.filter((_, k) => !closed[k]).join(", ") || "none";
    },
  };
}
