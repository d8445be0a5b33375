#include "evaluate/evaluator.hpp"

namespace reconf {

Evaluator::Evaluator(const Model& model, Needs needs)
    : model_(&model),
      needs_(needs),
      feeder_(model.grid),
      power_flow_(model.make_power_flow()),
      reliability_(model.grid, model.faults) {}

Measures Evaluator::evaluate_feeder() {
  const Outage outage = needs_.outage ? reliability_.assess(feeder_) : Outage{};
  const FlowSummary flow = power_flow_->solve(feeder_, needs_.extremes);
  return {flow.losses, outage, flow.voltage, flow.loading, flow.violation};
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
