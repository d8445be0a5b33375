#include "evaluate/model.hpp"

#include "flow/balanced/balanced_flow.hpp"

namespace reconf {

std::unique_ptr<PowerFlow> Model::make_power_flow() const {
  return std::make_unique<BalancedFlow>(grid, sweep);
}

double Model::work_per_node(Needs needs) const {
  const int steps = grid.timeline->steps();
  const double sweeps = steps == 1 ? 25 : 20 + 1.25 * steps;
  return 10 + sweeps * (sweep.general ? 2 : 1) * (sweep.regulated ? 10 : needs.extremes ? 2.5 : 1);
}

}  // namespace reconf
