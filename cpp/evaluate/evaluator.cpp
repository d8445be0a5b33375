#include "evaluate/evaluator.hpp"

#include <cmath>

namespace reconf {
namespace {

constexpr double kNearLimit = 1e-5;  // ten times the kernel's error in a squared voltage
constexpr double kDiverged = 1e12;

}  // namespace

double Model::work_per_node(Needs needs) const {
  const int steps = grid.timeline->steps();
  const double sweeps = steps == 1 ? 25 : 20 + 1.25 * steps;
  return 10 + sweeps * (sweep.general ? 2 : 1) * (sweep.regulated ? 10 : needs.extremes ? 2.5 : 1);
}

Evaluator::Evaluator(const Model& model, Needs needs)
    : model_(&model),
      needs_(needs),
      feeder_(model.grid),
      power_flow_(model.grid, model.sweep),
      reliability_(model.grid, model.faults) {}

Measures Evaluator::evaluate_feeder() {
  Measures measures;
  if (needs_.outage) measures.outage = reliability_.assess(feeder_);

  // Losses always come from the quick sweep, so they do not depend on the other objectives.
  SweepResult flow = power_flow_.solve(feeder_, false);
  measures.losses = flow.losses;
  if (flow.converged && (needs_.extremes || std::abs(flow.worst) < kNearLimit)) {
    flow = power_flow_.solve(feeder_, true);
    measures.voltage = std::max(1 - std::sqrt(flow.v2_low), std::sqrt(flow.v2_high) - 1);
    measures.loading = std::sqrt(flow.loading2);
  }
  if (!flow.converged) {
    measures.losses = measures.voltage = measures.loading = kInfinity;
    measures.violation = kDiverged;
  } else if (flow.worst > 2 * kLimitTolerance) {  // the kernel compares squares
    measures.violation = flow.violation;
  }
  return measures;
}

std::optional<Measures> Evaluator::evaluate(const std::uint8_t* closed) {
  bool radial = true;
  by_feeder_.clear();
  const Grid& grid = model_->grid;
  std::size_t reached = grid.spare_nodes;  // those count whether they are fed or not
  const Measures total = model_->total([&](int root) {
    radial = radial && feeder_.build(root, closed);
    if (!radial) return Measures{};
    reached += feeder_.size();
    for (int at = 1; grid.spare_nodes > 0 && at < feeder_.size(); ++at) {
      if (grid.nodes[feeder_.node(at)].spare) --reached;
    }
    return by_feeder_.emplace_back(evaluate_feeder());
  });
  if (!radial || reached != grid.nodes.size()) return std::nullopt;
  return total;
}

}  // namespace reconf
