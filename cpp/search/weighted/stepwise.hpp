// The front of one objective against the number of operations, by one exchange after another.
//
// Each step takes the exchange that gains the most for each operation that it adds; one that adds
// none goes first. An exchange changes little but its own feeders and their neighbours. So the ties
// wait in a queue by their last known gain, and only the first is probed again. When the queue is
// empty, all are probed once more.

#pragma once

#include "search/ranking/loss_model.hpp"
#include "search/search.hpp"
#include "search/weighted/params.hpp"

namespace reconf {

/// Whether the goal is the number of operations and one other objective that adds up.
bool counts_steps(const Goal& goal);

/// Adds to the front of `search`, from its point with the fewest operations, and reports progress
/// up to `progress_after`.
StopReason search_stepwise(Search& search, const LossModel& losses, double max_work,
                           double progress_after, const WeightedParams& params);

}  // namespace reconf
