// The switching plan. A step's button finds its branches in the drawing.

function planTable(data, frame) {
  const { ids, places, withOtherEnd } = data.branches;
  const table = byId("plan");
  let picked;

  /** In the order in which to carry them out. */
  function operations({ close, open, closeAt, openAt, openFirst }) {
    const both = [["Close", close, closeAt], ["Open", open, openAt]].filter(([, branch]) => branch !== null);
    return openFirst ? both.reverse() : both;
  }

  function row(step, k) {
    const { fails, check, cells } = step;
    const label = `Show step ${k + 1} in the drawing`;
    const button = html("button", { type: "button", title: label, "aria-label": label }, k + 1);
    button.addEventListener("click", () => frame(operations(step).map(([, branch]) => branch)));
    const line = ([verb, branch, at]) =>
      html("div", {}, `${verb} `, html("b", {}, ids[branch]), html("span", {}, ` at ${places[at]}`));
    return html(
      "tr",
      { class: fails ? "fails" : "" },
      html("td", {}, button),
      html("td", { class: "words" }, operations(step).map(line)),
      cells.map((text, column) => html("td", { "data-title": data.planHeadings[column] }, text)),
      html("td", { class: "words" }, check),
    );
  }

  byId("download").addEventListener("click", () => {
    // Without a mark of its encoding, Excel assumes the local code page.
    const mark = /^[\0-\x7f]*$/.test(picked.csv) ? "" : "\ufeff";
    const href = URL.createObjectURL(new Blob([mark, picked.csv], { type: "text/csv" }));
    html("a", { href, download: `plan-to-point-${picked.number}.csv` }).click();
  });

  return {
    show(point) {
      picked = point;
      const closed = closedAt(data, point);
      table.hidden = byId("download").hidden = !point.steps.length;
      table.tBodies[0].replaceChildren(...point.steps.map(row));
      byId("verdict").textContent = point.verdict;
      const openAt = new Map(point.steps.map((step) => [step.open, step.openAt]));
      const named = (k) => (withOtherEnd.length ? `${ids[k]} at ${places[openAt.get(k) ?? k]}` : ids[k]);
      const open = [...ids.keys()].filter((k) => !closed[k]);
      byId("open-branches").textContent = open.map(named).join(", ") || "none";
    },
  };
}
