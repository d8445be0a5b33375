#include <algorithm>

#include "check.hpp"
#include "evaluate/kernels.hpp"
#include "networks.hpp"
#include "search/weighted/weighted_search.hpp"
#include "solve/solve.hpp"

namespace reconf::tests {
namespace {

/// From the operated state, whatever the grid's size. The front is empty if that breaks a limit.
Run by_weights(const Model& model, const Goal& goal, int threads) {
  ThreadPool pool(threads);
  Search search(model, goal, 1, {&pool.control()}, 6);
  search.score(Forest(model.grid));
  if (search.front().empty()) return search.finish(StopReason::kStagnation);
  return search.finish(search_by_weights(search, LossModel(model.grid), {0.3, 1e8}, {}, pool));
}

double least(const Run& run, int objective) {
  double found = kInfinity;
  for (const Values& values : run.front.values()) found = std::min(found, values[objective]);
  return found;
}

void weights_find_the_ends_of_the_front_on_any_threads() {
  using enum Objective;
  Random random(7);
  int ends = 0;
  int reached = 0;
  for (int trial = 0; trial < 16; ++trial) {
    const Model model(random_network(random, trial % 2 == 0, true).grid,
                      available_kernels().front().sweep);
    Goal goal{{kLosses, kEns, kSwitching, kSaidi}};
    goal.objectives.resize(1 + trial % 4);
    if (model.grid.open_count() == 0) continue;
    const Run run = by_weights(model, goal, 1);
    if (run.front.empty()) continue;
    const Run threaded = by_weights(model, goal, 3);
    check(run.evaluations == threaded.evaluations && run.front.values() == threaded.front.values());
    ThreadPool pool(1);
    const Run proven = solve(model, goal, Exhaustive{}, {0}, kInfinity, pool).at(0);
    for (int k = 0; k < goal.size(); ++k) {
      check(least(run, k) >= least(proven, k) * (1 - 1e-9));
      reached += least(run, k) <= least(proven, k) * (1 + 1e-6) ? 1 : 0;
      ++ends;
    }
  }
  check(ends > 20 && reached > 0.9 * ends);
}

[[maybe_unused]] const bool kWeightedAdded =
    add({{"the search by weights", weights_find_the_ends_of_the_front_on_any_threads}});

}  // namespace
}  // namespace reconf::tests
