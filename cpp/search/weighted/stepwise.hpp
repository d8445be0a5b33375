// The front of one objective against the number of operations, by one exchange after another.
//
// Each step takes the exchange that gains the most for each operation that it adds; one that adds
// none goes first. An exchange changes little but its own feeders and their neighbours. So the ties
// wait in a queue by their last known gain, and only the first is probed again. When the queue is
// empty, all are probed once more.
//
// That ends where no single exchange gains, which on a grid of many ties can be a quarter short of
// the whole gain. So the search by weights goes on from there, on that one objective, and the way
// to what it finds gives the last points.

#pragma once

#include "search/weighted/weighted_search.hpp"

namespace reconf {

/// Whether the goal is the number of operations and one other objective that adds up.
bool counts_steps(const Goal& goal);

/// Adds to the front of `search`, from its point with the fewest operations.
StopReason search_stepwise(Search& search, const LossModel& losses, const WeightedOptions& options,
                           const WeightedParams& params, ThreadPool& pool);

}  // namespace reconf
