// The search of a large grid, whose front is nearly convex because it is a sum over many feeders.
//
// An *anchor* is the best configuration found for one weighting of the objectives. In each round
// every anchor, on a thread of its own, takes over what its neighbours have gained, descends, and
// is kicked (improver.hpp). Once the rounds stop gaining, the front between the anchors is filled
// in (filling.hpp). Tasks see each other's results only between stages, so nothing depends on the
// threads.

#pragma once

#include "search/ranking/loss_model.hpp"
#include "search/search.hpp"
#include "search/weighted/params.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// Whether the objectives add up over the feeders, and no limit on switching ties those together.
bool adds_up(const Grid& grid, const Goal& goal);

struct WeightedOptions {
  double effort = 1;    // scales the patience
  double max_work = 0;  // in nominal nanoseconds, on all threads together
  bool alone = true;    // no other search follows, so it fills gaps and reports progress
};

/// Goes on from the front of `search`, which must not be empty, and adds to it.
StopReason search_by_weights(Search& search, const LossModel& losses,
                             const WeightedOptions& options, const WeightedParams& params,
                             ThreadPool& pool);

}  // namespace reconf
