#include "plan/plan.hpp"

#include "bindings/bindings.hpp"

namespace reconf::bindings {
namespace {

py::tuple describe(const Core& core, const PlanStep& step) {
  const auto branch = [&](int edge) { return edge < 0 ? -1 : core.reduction.branch_of[edge]; };
  py::object after = py::none();
  if (const auto& measures = step.after) {
    std::array<double, kObjectiveKinds> values{};
    for (int k = 0; k < kObjectiveKinds; ++k) {
      values[k] =
          measures->value(static_cast<Objective>(k), step.switching, core.reduction.network.prices);
    }
    after = py::make_tuple(measures->feasible(), values, step.merit);
  }
  const ClosedLoop& loop = step.loop;
  return py::make_tuple(branch(step.close), branch(step.open),
                        py::make_tuple(step.ties_supplies, step.ties_transformers),
                        py::make_tuple(static_cast<int>(loop.hazard), loop.current_a, loop.branch,
                                       loop.loading, step.interrupted_kw),
                        after);
}

py::tuple plan(const Core& core, const Array<bool>& closed, const std::vector<int>& objectives,
               bool within_limits, std::int64_t effort) {
  Goal goal{to_objectives(objectives)};
  goal.within_limits = within_limits;
  goal.prices = core.reduction.network.prices;
  const auto target = core.radial_edges(closed);
  for (std::size_t e = 0; e < target.size(); ++e) {
    const Edge& edge = core.model.grid.edges[e];
    if (!edge.switchable && edge.closed != (target[e] != 0)) throw py::value_error("fixed branch");
  }
  Plan found;
  run_to_end(1, py::none(), [&](ThreadPool& pool) {
    pool.run(1, [&](std::size_t, int) {
      found = plan_switching(core.reduction, core.model, goal, target, effort, pool.control());
    });
  });
  py::list steps;
  for (const PlanStep& step : found.steps) steps.append(describe(core, step));
  return py::make_tuple(steps, found.proven, found.merit);
}

std::optional<double> losses_as_operated(const Core& core) {
  std::optional<double> found;
  run_to_end(1, py::none(), [&](ThreadPool& pool) {
    pool.run(1, [&](std::size_t, int) {
      found = operated_losses(core.reduction.network, *core.model.grid.timeline, pool.control());
    });
  });
  return found;
}

}  // namespace

void bind_plan(py::class_<Core>& core) {
  core.def("plan", &plan, py::arg("closed"), py::arg("objectives"), py::arg("within_limits"),
           py::arg("effort"))
      .def("operated_losses", &losses_as_operated);
}

}  // namespace reconf::bindings
