#pragma once

#include "search/search.hpp"

namespace reconf {

/// When the swarm and the genetic algorithm stop.
struct StopRule {
  int stall_iterations = 15;  // without a change in the front
  double threshold = 1e-6;    // the relative gain that counts as one
  int max_iterations = 1000;
};

/// Calls `iterate(iteration)` from 0 until the rule or the search says stop.
template <class Iterate>
Run iterate_until(Search& search, const StopRule& rule, Iterate iterate) {
  search.set_threshold(rule.threshold);
  search.end_iteration();
  for (int iteration = 0; iteration < rule.max_iterations && !search.halted(); ++iteration) {
    iterate(iteration);
    search.end_iteration();
    // The end is not known beforehand, so progress shows a half after four stall periods.
    search.report(iteration / (iteration + 4.0 * rule.stall_iterations));
    if (search.quiet_iterations() >= rule.stall_iterations) {
      return search.finish(StopReason::kStagnation);
    }
  }
  return search.finish(StopReason::kMaxIterations);
}

}  // namespace reconf
