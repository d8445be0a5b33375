#include "bindings/bindings.hpp"
#include "plan/branch_plan.hpp"

namespace reconf::bindings {
namespace {

BranchPlan plan_to(const Configuration& target, const std::vector<Objective>& objectives,
                   const std::vector<Objective>& reported, bool within_limits, std::int64_t effort,
                   const Progress& progress) {
  if (objectives.empty()) throw py::value_error("no objective");
  Goal goal{objectives};
  goal.within_limits = within_limits;
  return run_alone(progress, [&](Control& control) {
    return plan_in_branches(target, goal, reported, effort, control);
  });
}

}  // namespace

void bind_plan(py::module_& module) {
  py::class_<ClosedLoop>(module, "ClosedLoop")
      .def_readonly("hazard", &ClosedLoop::hazard)
      .def_readonly("current_a", &ClosedLoop::current_a)
      .def_readonly("branch", &ClosedLoop::branch)
      .def_readonly("loading", &ClosedLoop::loading)
      .def_readonly("at_generation", &ClosedLoop::at_generation);
  py::class_<StateAfter>(module, "StateAfter")
      .def_readonly("feasible", &StateAfter::feasible)
      .def_readonly("values", &StateAfter::values)
      .def_readonly("gain_share", &StateAfter::gain_share)
      .def_readonly("violations", &StateAfter::violations);
  py::class_<BranchStep>(module, "BranchStep")
      .def_readonly("close", &BranchStep::close)
      .def_readonly("open", &BranchStep::open)
      .def_readonly("parallel", &BranchStep::parallel)
      .def_readonly("ties_supplies", &BranchStep::ties_supplies)
      .def_readonly("ties_transformers", &BranchStep::ties_transformers)
      .def_readonly("loop", &BranchStep::loop)
      .def_readonly("interrupted_kw", &BranchStep::interrupted_kw)
      .def_readonly("after", &BranchStep::after);
  py::class_<BranchPlan>(module, "BranchPlan")
      .def_readonly("steps", &BranchPlan::steps)
      .def_readonly("proven", &BranchPlan::proven)
      .def_readonly("pays_until", &BranchPlan::pays_until);
  module.def("plan", &plan_to, "target"_a, "objectives"_a, "reported"_a, "within_limits"_a,
             "effort"_a, "progress"_a = py::none());
}

}  // namespace reconf::bindings
