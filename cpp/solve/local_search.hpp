// The default method. From a feasible start it descends on each objective, and then takes turns:
// Pareto local search (pareto_search.hpp) fills in the front, and iterated descents (descent.hpp)
// look for stretches of it that no single exchange leads to. It ends once the front stops gaining.
//
// Those two handle whole configurations, which is too slow for a large grid. That is searched by
// weights instead (weighted_search.hpp). A smaller one that proves hard gets that search as well.
//
// A grid that is mostly laterals is searched with those folded (folding.hpp).
//
// With back-feed within limits an evaluation costs ten times as much or more. The search then runs
// first without those limits, and goes on with them from the front that it found, on two threads. A
// front against the number of operations is first built step by step (stepwise.hpp), and on a
// large grid that is all.

#pragma once

#include "search/ranking/loss_model.hpp"
#include "search/search.hpp"
#include "solve/folding.hpp"
#include "solve/local_search_params.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

struct LocalSearch {
  double effort = 1;  // scales the patience and the limit on work
  LocalSearchParams params{};
};

/// Whether the grid as a whole is searched by weights, which spreads one seed over all threads.
bool is_large(const Grid& grid, const Goal& goal);

/// What the seeds of a search share.
class LocalSearcher {
 public:
  /// `share` is this grid's share of the limit on work, where it is one part of several.
  LocalSearcher(const Model& model, const Goal& goal, const LocalSearch& options, double share);

  Run run(std::uint64_t seed, const Allowance& allowance, ThreadPool& pool) const;

 private:
  /// Leaves limits on back-feed aside.
  Run run_unlimited(std::uint64_t seed, const Allowance& allowance, ThreadPool& pool) const;
  /// The front of the folded grid, as configurations of the whole one.
  Run run_folded(const Folded& folded, const LocalSearch& own, std::uint64_t seed,
                 const Allowance& allowance, ThreadPool& pool) const;

  const Model* model_;
  Goal goal_, unlimited_;
  LocalSearch options_;
  double share_;
  LossModel losses_;
  std::optional<Folded> folded_;
};

}  // namespace reconf
