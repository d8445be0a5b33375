// Unpacking the figure's data.

async function loadData() {
  const bytes = Uint8Array.from(atob(byId("data").textContent), (char) => char.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const data = JSON.parse(await new Response(stream).text());
  const units = { lowest: data.perUnit, highest: data.perUnit, feeder: 1 };
  for (const [name, unit] of Object.entries(units)) {
    const sums = new Int32Array(data.buses.ids.length);
    data.points.forEach((point, row) => {
      point[name] = data[name][row].map((step, bus) => (sums[bus] += step) / unit);
    });
    delete data[name];
  }
  for (const [row, point] of data.points.entries()) {
    const fields = Object.entries(data.steps[row]);
    point.steps = data.steps[row].closeAt.map((_, k) =>
      Object.fromEntries(fields.map(([name, cells]) => [name, cells[k]])),
    );
    for (const step of point.steps) {
      [step.close, step.open] = [step.closeAt, step.openAt].map((at) => branchAt(data, at));
    }
    point.csv = data.plans[row];
    point.feeder.forEach((head, bus) => {
      if (head === data.dead) point.lowest[bus] = point.highest[bus] = null;
    });
  }
  for (const state of [data.operated, ...data.points]) {
    for (const row of state?.faults?.rows ?? []) {
      let bus = 0;
      row.waiting = row.waiting.map((step) => (bus += step));
    }
  }
  return data;
}

/** Open points are numbered as their branches. The other ends of some lines follow those. */
function branchAt({ branches }, at) {
  return at === null || at < branches.ids.length ? at : branches.withOtherEnd[at - branches.ids.length];
}

/** For each branch, 1 if it is closed once the point's plan is carried out. */
function closedAt(data, point) {
  const closed = [...data.branches.closed];
  for (const { close, open } of point.steps) {
    if (close !== null) closed[close] = 1;
    if (open !== null) closed[open] = 0;
  }
  return closed;
}
