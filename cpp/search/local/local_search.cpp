#include "search/local/local_search.hpp"

#include <algorithm>
#include <cmath>

#include "search/local/descent.hpp"
#include "search/local/repair.hpp"

namespace reconf {
namespace {

// Patience is counted in evaluations of the whole grid, with their rankings. One objective has
// one point to find, and needs less.
constexpr double kPatience = 8000, kPatienceForOne = 2500;
constexpr double kMostWork = 6e9;  // nominal nanoseconds

struct Budget {
  Budget(const Search& search, double effort, double share) : most(kMostWork * effort * share) {
    const Model& model = search.model();
    const double per_node = 100 + model.work_per_node(Needs::of(search.goal().objectives));
    unit = 2000 + per_node * static_cast<double>(model.grid.nodes.size());
    patience = std::min((search.goal().size() > 1 ? kPatience : kPatienceForOne) * effort * unit,
                        most / 3);
  }

  double most, unit, patience;
};

/// The operated state and the weakest flows opened; if both break limits, the closer one repaired.
std::vector<std::pair<OpenEdges, Score>> find_starts(Search& search, RankedForest& ranked,
                                                     const LossModel& losses, double patience) {
  Forest forest = ranked.forest();
  std::vector<std::pair<OpenEdges, Score>> starts = {{forest.open(), search.score(forest)}};
  forest.reset(open_weakest_flows(forest.grid(), losses));
  if (forest.switching() <= search.goal().max_switching && forest.key() != ranked.forest().key()) {
    starts.emplace_back(forest.open(), search.score(forest));
  }
  if (search.front().empty()) {
    ranked.go_to(search.closest());
    const Score score = repair(search, ranked, patience);
    starts = {{ranked.forest().open(), score}};
  }
  std::erase_if(starts, [](const auto& start) { return std::isinf(start.second.losses); });
  return starts;
}

}  // namespace

Run run_local_search(Search& search, const LossModel& losses, const LocalSearch& options,
                     double share) {
  const Budget budget(search, options.effort, share);
  RankedForest ranked(search, losses);
  const auto starts = find_starts(search, ranked, losses, budget.patience / 2);
  if (ranked.forest().slots() == 0) return search.finish(StopReason::kExhausted);
  if (search.front().empty()) return search.finish(StopReason::kStagnation);
  search.end_iteration();

  Estimator estimator(search.goal(), ranked);
  ParetoSearch pareto(search, ranked, estimator);
  Descent descent(search, ranked, estimator, pareto);
  for (const auto& [open, score] : starts) {
    ranked.go_to(open);
    pareto.visit();
    descent.descend_in_all_directions(score);
  }
  while (!search.halted() && !pareto.exhausted()) {
    const double stop_at = pareto.gained_at() + std::max(budget.patience, pareto.gained_at() / 2);
    search.report(search.work() / std::min(stop_at, budget.most));
    if (search.work() > stop_at) break;
    if (search.work() > budget.most) return search.finish(StopReason::kWorkLimit);

    // Turns grow with the work done, which keeps the history short.
    const double turn = std::max(20 * budget.unit, search.work() / 30);
    pareto.rescale();
    pareto.explore(search.work() + turn);
    const bool gaining = pareto.gained_at() > search.work() - turn / 4;
    const bool one_point = search.front().size() == 1;
    descent.restart_until(search.work() + turn * (one_point ? 3 : gaining ? 0.3 : 1));
    search.end_iteration();
  }
  return search.finish(StopReason::kStagnation);
}

}  // namespace reconf
