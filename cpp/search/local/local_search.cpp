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

// Sizes of the cache of feeders, as powers of two. The search keeps returning to the same feeders,
// unless it has so few ties that clearing a large cache would take longer than the search.
constexpr unsigned kLocalMemory = 15, kSmallMemory = 6;
constexpr int kFewTies = 3;

// With back-feed within limits: the most work, as a multiple of that without, and how near the
// front a configuration's lower bound must be for its restorations to be worked out.
constexpr double kWorkWithinLimits = 5;
constexpr double kBoundMargin = 0.005;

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

Run improve(Search& search, const LossModel& losses, const Budget& budget,
            const std::vector<Point>& known) {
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
  for (const Point& point : known) {
    if (search.halted()) break;
    ranked.go_to(point.open);
    pareto.visit();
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

}  // namespace

Run run_local_search(const Model& model, const Goal& goal, const LossModel& losses,
                     const LocalSearch& options, std::uint64_t seed, const Allowance& allowance,
                     double share) {
  const unsigned memory_bits = model.grid.open_count() > kFewTies ? kLocalMemory : kSmallMemory;
  if (!goal.within_limits) {
    Search search(model, goal, seed, allowance, memory_bits);
    return improve(search, losses, Budget(search, options.effort, share), {});
  }

  Goal unlimited = goal;
  unlimited.within_limits = false;
  const double now = now_s();
  const double first_share = 1 / (1 + kWorkWithinLimits);
  Search first(model, unlimited, seed,
               {allowance.control, now + (allowance.deadline_s - now) * first_share,
                allowance.share * first_share},
               memory_bits);
  const Run start = improve(first, losses, Budget(first, options.effort, share), {});

  Search search(model, goal, seed,
                {allowance.control, allowance.deadline_s, allowance.share * (1 - first_share)},
                memory_bits);
  search.allow_bounds(kBoundMargin);
  Budget budget(search, options.effort, share);
  budget.most = kWorkWithinLimits * std::max(first.work(), budget.patience);
  budget.patience = budget.most / 3;
  Run run = improve(search, losses, budget, start.front.points());
  run.evaluations += start.evaluations;
  run.seconds += start.seconds;
  for (Checkpoint& checkpoint : run.history) {
    checkpoint.evaluations += start.evaluations;
    checkpoint.seconds += start.seconds;
  }
  return run;
}

}  // namespace reconf
