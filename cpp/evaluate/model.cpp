#include "evaluate/model.hpp"

#include <utility>

#include "flow/balanced/balanced_flow.hpp"

namespace reconf {

Model::Model(Grid from, SweepKernel kernel, bool as_general)
    : grid(std::move(from)), sweep(grid, kernel, as_general), faults(grid) {}

std::unique_ptr<PowerFlow> Model::make_power_flow() const {
  return std::make_unique<BalancedFlow>(grid, sweep);
}

double Model::work_per_node(Needs needs) const {
  const int steps = grid.timeline->steps();
  const double sweeps = steps == 1 ? 25 : 20 + 1.25 * steps;
  double repeats = needs.extremes ? 2.5 : 1;
  if (sweep.regulated) repeats = 10;
  if (sweep.tapped) repeats *= 2;
  return 10 + sweeps * (sweep.general ? 2 : 1) * repeats;
}

}  // namespace reconf
