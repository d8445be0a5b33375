// The N-1 lists before and after, side by side. A fault is picked on both sides at once.

const MOST_LISTED = 12;

function faultSide(data, side, pickFault) {
  const { buses, branches } = data;
  const chart = byId(`${side}-drawing`);
  const table = byId(`${side}-faults`);
  const view = viewport(chart, buses, draw, `${side}-`);
  const ends = (branch) => [branches.from[branch], branches.to[branch]];
  const place = (bus) => pair(view.x(bus), view.y(bus));
  const middle = (branch) => {
    const [a, b] = ends(branch);
    return [(view.x(a) + view.x(b)) / 2, (view.y(a) + view.y(b)) / 2];
  };
  let closed, list, picked;
  const rows = () => list?.rows ?? [];
  const pickedRow = () => rows().find(({ branch }) => branch === picked);

  function restoration(row) {
    const mark = (look, shape) => (branch) =>
      svg("g", { class: look, transform: at(...middle(branch)) }, shape());
    const square = () => svg("rect", { x: -4, y: -4, width: 8, height: 8 });
    return [
      svg("path", { class: "line waits", d: row.waiting.map((bus) => `M${place(bus)}h0`).join("") }),
      ...row.open.filter((branch) => branch !== row.branch).map(mark("opens", square)),
      ...row.close.map(mark("closes", () => svg("circle", { r: 6 }))),
    ];
  }

  function draw() {
    const lines = (state) =>
      closed.map((each, k) => (each === state ? `M${ends(k).map(place).join("L")}` : "")).join("");
    const crosses = (limited) =>
      rows()
        .filter(({ binds }) => binds === limited)
        .map(({ branch }) => `M${pair(...middle(branch))}m-4-4 8 8m-8 0 8-8`)
        .join("");
    const supply = (bus) =>
      svg("path", { class: "supply", d: "M0-10 10 7H-10Z", transform: `translate(${place(bus)})` });
    const ring = () => svg("circle", { class: "picked", r: 9, transform: at(...middle(picked)) });
    chart.replaceChildren(
      svg("path", { class: "tie", d: lines(0) }),
      svg("path", { class: "line plain", d: lines(1) }),
      svg("g", {}, buses.supplies.map(supply)),
      svg("path", { class: "fault", d: crosses(false) }),
      svg("path", { class: "fault limited", d: crosses(true) }),
      svg("g", {}, pickedRow() ? restoration(pickedRow()) : []),
      svg("g", {}, picked === undefined ? [] : ring()),
    );
  }

  function named(ids, chosen) {
    const more = chosen.length > MOST_LISTED ? ` and ${chosen.length - MOST_LISTED} more` : "";
    return chosen.slice(0, MOST_LISTED).map((k) => ids[k]).join(", ") + more || "none";
  }

  function describe(row) {
    if (picked === undefined || !list) return "";
    const fault = `A fault on branch ${branches.ids[picked]}`;
    if (!row) return `${fault} ${list.whole ? "leaves no load waiting" : "is not among those shown"}.`;
    return (
      `${fault}: open ${named(branches.ids, row.open)}; close ${named(branches.ids, row.close)}. ` +
      `Buses that wait: ${named(buses.ids, row.waiting)}.` +
      (row.remark && ` ${row.remark[0].toUpperCase()}${row.remark.slice(1)}.`)
    );
  }

  function tableRow({ branch, unreachable, limited }) {
    const button = html("button", { type: "button" }, branches.ids[branch]);
    button.addEventListener("click", () => pickFault(branch));
    const cells = [unreachable, limited].map((text) => html("td", {}, text));
    return html("tr", {}, html("td", { class: "words" }, button), cells);
  }

  function near(pointer) {
    const gap = ({ branch }) => {
      const [x, y] = middle(branch);
      return Math.hypot(x - pointer.x, y - pointer.y);
    };
    const row = least(rows(), gap);
    return row && gap(row) < 12 ? row : undefined;
  }
  explainOnHover(chart, (pointer) => near(pointer) && `Branch ${branches.ids[near(pointer).branch]}`);
  chart.addEventListener("click", (event) => {
    const row = near(pointerIn(chart, event));
    if (row) pickFault(row.branch);
  });

  return {
    show(states, faults) {
      [closed, list] = [states, faults];
      byId(`${side}-verdict`).textContent = list?.verdict ?? "Not worked out for this point.";
      const worst = (list?.worst ?? []).map(([bus, hours]) => `${buses.ids[bus]} (${hours} h)`);
      byId(`${side}-worst`).textContent = worst.join(", ");
      byId(`${side}-worst`).parentElement.hidden = !worst.length;
      table.hidden = !rows().length;
      table.tBodies[0].replaceChildren(...rows().map(tableRow));
    },
    pick(branch) {
      picked = branch;
      rows().forEach((row, k) => {
        table.tBodies[0].rows[k].setAttribute("aria-current", row.branch === picked);
      });
      byId(`${side}-restoration`).textContent = describe(pickedRow());
      draw();
    },
  };
}

function faultLists(data) {
  const before = data.operated && faultSide(data, "before", pickFault);
  const after = faultSide(data, "after", pickFault);
  let chosen; // by the reader; until then it is the worst fault of the picked point

  function pickFault(branch) {
    chosen = branch;
    for (const side of [before, after]) side?.pick(branch);
  }

  before?.show(data.branches.closed, data.operated.faults);
  return {
    show(point) {
      after.show(closedAt(data, point), point.faults);
      const worst = point.faults?.rows[0] ?? data.operated?.faults.rows[0];
      for (const side of [before, after]) side?.pick(chosen ?? worst?.branch);
    },
  };
}
