#pragma once

#include "search/loss_model.hpp"
#include "search/search.hpp"

namespace reconf {

/// Pareto local search (frontier.hpp) in turns with kicked descents (descent.hpp).
struct LocalSearch {
  double effort = 1;  // scales the patience and the limit on work
};

/// `share` is this grid's share of the limit on work, where it is one part of several.
Run run_local_search(Search& search, const LossModel& losses, const LocalSearch& options,
                     double share);

}  // namespace reconf
