// Every view follows the picked point.

function start(data) {
  const drawing = networkDrawing(data);
  const plan = planTable(data, drawing.frame);
  const charts = [frontChart(data, pick), voltageProfile(data), gainChart()];
  const views = [...charts, drawing, plan, faultLists(data)];
  const input = byId("number");
  let picked;

  function pick(point) {
    picked = point;
    input.value = point.number;
    for (const label of document.querySelectorAll(".number")) label.textContent = point.number;
    for (const view of views) view.show(point);
  }

  const nearest = (points, number) => least(points, (point) => Math.abs(point.number - number));

  input.addEventListener("change", () => {
    // Only look in the direction of the change, or its arrows would stick at a gap.
    const wanted = input.valueAsNumber;
    const onward = data.points.filter(
      ({ number }) => (number - picked.number) * (wanted - picked.number) > 0,
    );
    pick(nearest(onward, wanted) ?? picked);
  });
  for (const button of document.querySelectorAll("[data-point]")) {
    button.addEventListener("click", () => {
      pick(nearest(data.points, Number(button.dataset.point)));
      byId("front-panel").scrollIntoView({ block: "nearest" });
    });
  }
  pick(nearest(data.points, data.shown));
  byId("explorer").hidden = false;
  document.querySelector("main").setAttribute("aria-busy", "false");
}

byId("unscripted").hidden = "DecompressionStream" in window;
start(await loadData());
