// The switching plan. A step's button finds its branches in the drawing.

/** A line of CSV in which no text is a formula. */
function csvLine(cells) {
  const safe = (text) => (/^[=+\-@\t\r]/.test(text) && !/^-[\d.]+%?$/.test(text) ? `'${text}` : text);
  return `${cells.map((cell) => `"${safe(String(cell)).replaceAll('"', '""')}"`).join(",")}\r\n`;
}

function planTable(data, frame) {
  const { ids, places } = data.branches;
  const table = byId("plan");
  let picked;

  /** In the order in which to carry them out. */
  function operations([close, open, , , , openFirst]) {
    const both = [["Close", close], ["Open", open]].filter(([, branch]) => branch !== null);
    return openFirst ? both.reverse() : both;
  }

  const check = ([, , feasible, remarks]) =>
    [feasible && "within limits", remarks].filter(Boolean).join("; ");

  function row(step, k) {
    const [, , feasible, , cells, openFirst] = step;
    const label = `Show step ${k + 1} in the drawing`;
    const button = html("button", { type: "button", title: label, "aria-label": label }, k + 1);
    button.addEventListener("click", () => frame(operations(step).map(([, branch]) => branch)));
    const line = ([verb, branch]) =>
      html("div", {}, `${verb} `, html("b", {}, ids[branch]), html("span", {}, ` at ${places[branch]}`));
    return html(
      "tr",
      { class: feasible === false || openFirst ? "fails" : "" },
      html("td", {}, button),
      html("td", { class: "words" }, operations(step).map(line)),
      cells.map((text, column) => html("td", { "data-title": data.planHeadings[column] }, text)),
      html("td", { class: "words" }, check(step)),
    );
  }

  byId("download").addEventListener("click", () => {
    const lines = picked.steps.map((step, k) => {
      const words = operations(step).map(([verb, branch]) => [verb, ids[branch], places[branch]]);
      const numbers = step[4].map((text) => text.replaceAll(",", ""));
      return [k + 1, ...words[0], ...(words[1] ?? ["", "", ""]), ...numbers, check(step)];
    });
    const headings = ["Step", "First", "Branch", "At", "Then", "Other branch", "Other at"];
    const text = [[...headings, ...data.planHeadings, "Check"], ...lines].map(csvLine).join("");
    const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    html("a", { href, download: `plan-to-point-${picked.number}.csv` }).click();
  });

  return {
    show(point) {
      picked = point;
      const closed = closedAt(data, point);
      table.hidden = byId("download").hidden = !point.steps.length;
      table.tBodies[0].replaceChildren(...point.steps.map(row));
      byId("verdict").textContent = point.verdict;
      byId("open-branches").textContent = ids.filter((_, k) => !closed[k]).join(", ") || "none";
    },
  };
}
