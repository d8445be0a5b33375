#include <algorithm>

#include "bindings/bindings.hpp"
#include "solve/solve.hpp"

namespace reconf::bindings {
namespace {

Mobpso make_swarm(int particles, int leaders, std::array<double, 2> inertia,
                  const std::vector<double>& weights, bool guided_opening, bool ranked_local_best,
                  bool prune_by_crowding, bool ranked_selection, StopRule stop) {
  if (weights.size() > kMaxObjectives) throw py::value_error("too many weights");
  Values padded{};
  std::ranges::copy(weights, padded.begin());
  return {.particles = particles,
          .leaders = leaders,
          .inertia_start = inertia[0],
          .inertia_end = inertia[1],
          .weights = padded,
          .guided_opening = guided_opening,
          .ranked_local_best = ranked_local_best,
          .prune_by_crowding = prune_by_crowding,
          .ranked_selection = ranked_selection,
          .stop = stop};
}

}  // namespace

void bind_methods(py::module_& module) {
  py::class_<StopRule>(module, "StopRule")
      .def(py::init<int, double, int>(), "stall_iterations"_a, "threshold"_a, "max_iterations"_a);
  py::class_<LocalSearch>(module, "LocalSearch").def(py::init<double>(), "effort"_a = 1.0);
  py::class_<Exhaustive>(module, "Exhaustive").def(py::init<>());
  py::class_<Genetic>(module, "Genetic")
      .def(py::init<int, double, double, StopRule>(), "population"_a, "crossover"_a, "mutation"_a,
           "stop"_a);
  py::class_<Mobpso>(module, "Mobpso")
      .def(py::init(&make_swarm), py::kw_only(), "particles"_a, "leaders"_a, "inertia"_a,
           "weights"_a, "guided_opening"_a, "ranked_local_best"_a, "prune_by_crowding"_a,
           "ranked_selection"_a, "stop"_a);
}

}  // namespace reconf::bindings
