#include <algorithm>

#include "check.hpp"
#include "evaluate/kernels.hpp"
#include "grid/forest.hpp"
#include "networks.hpp"
#include "restore/contingencies.hpp"

namespace reconf::tests {
namespace {

/// One restorer walks through many configurations, and must agree with a fresh one at each.
void no_value_is_stale() {
  Random random(7);
  int limited = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Reduction reduction = random_network(random, true, true, trial % 2 == 0);
    const Model model(reduction.grid, available_kernels().front().sweep);
    Forest forest(model.grid);
    Restorer walker(model, 6);
    Loop loop;
    for (int move = 0; move < 10 * forest.slots(); ++move) {
      forest.find_loop(random.below(forest.slots()), loop);
      if (loop.size() == 0) continue;
      if (const int place = random.below(loop.size()); forest.can_open(loop, place)) {
        forest.exchange(loop, place);
      }
      const auto subareas =
          move % 3 == 0 ? Restorer::Subareas::kConfirmed : Restorer::Subareas::kAssumed;
      Restorer fresh(model);
      walker.load(forest.closed());
      walker.add_outage(subareas);
      fresh.load(forest.closed());
      fresh.add_outage(Restorer::Subareas::kConfirmed);
      walker.add_outage(Restorer::Subareas::kConfirmed);  // from what it may have assumed
      for (int feeder = 0; feeder < std::ssize(model.grid.roots); ++feeder) {
        check(walker.added(feeder).ens == fresh.added(feeder).ens);
        limited += fresh.added(feeder).ens > 0 ? 1 : 0;
      }
    }
    if (std::ranges::any_of(model.grid.nodes, &Node::inner)) continue;
    Control control;
    for (const auto& fault :
         list_branch_faults(reduction, model, forest.closed(), control).faults) {
      check(fault.ens_kwh >= 0);
    }
  }
  check(limited > 100);
}

[[maybe_unused]] const bool kRestoreAdded = add({{"restoration", no_value_is_stale}});

}  // namespace
}  // namespace reconf::tests
