// The default method. From a feasible start it descends on each objective, and then takes turns:
// Pareto local search (pareto_search.hpp) fills in the front, and iterated descents (descent.hpp)
// look for stretches of it that no single exchange leads to. It ends once the front stops gaining.
//
// Those two handle whole configurations, which is too slow for a large grid. That is searched by
// weights instead (weighted_search.hpp). A smaller one that proves hard gets that search as well.
//
// With back-feed within limits an evaluation costs ten times as much or more. The search then runs
// first without those limits, and goes on with them from the front that it found.

#pragma once

#include "search/ranking/loss_model.hpp"
#include "search/search.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

struct LocalSearch {
  double effort = 1;  // scales the patience and the limit on work
};

/// Whether the grid as a whole is searched by weights, which spreads one seed over all threads.
bool is_large(const Grid& grid, const Goal& goal);

/// `share` is this grid's share of the limit on work, where it is one part of several.
Run run_local_search(const Model& model, const Goal& goal, const LossModel& losses,
                     const LocalSearch& options, std::uint64_t seed, const Allowance& allowance,
                     double share, ThreadPool& pool);

}  // namespace reconf
