#include "plan/plan.hpp"

#include "bindings/bindings.hpp"

namespace reconf::bindings {
namespace {

py::tuple plan(const Core& core, const Array<bool>& closed, std::int64_t effort) {
  const auto target = core.radial_edges(closed);
  for (std::size_t e = 0; e < target.size(); ++e) {
    const Edge& edge = core.model.grid.edges[e];
    if (!edge.switchable && edge.closed != (target[e] != 0)) throw py::value_error("fixed branch");
  }
  Plan found;
  run_to_end(1, py::none(), [&](ThreadPool& pool) {
    pool.run(1, [&](std::size_t, int) {
      found = plan_switching(core.model, target, effort, pool.control());
    });
  });
  const auto branch = [&](int edge) { return edge < 0 ? -1 : core.reduction.branch_of[edge]; };
  py::list steps;
  for (const PlanStep& step : found.steps) {
    steps.append(py::make_tuple(branch(step.close), branch(step.open), step.feasible,
                                step.ties_supplies, step.ties_transformers));
  }
  return py::make_tuple(steps, found.proven);
}

}  // namespace

void bind_plan(py::class_<Core>& core) {
  core.def("plan", &plan, py::arg("closed"), py::arg("effort"));
}

}  // namespace reconf::bindings
