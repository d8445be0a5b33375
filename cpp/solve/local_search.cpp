#include "solve/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "search/local/descent.hpp"
#include "search/local/repair.hpp"
#include "search/weighted/weighted_search.hpp"

namespace reconf {
namespace {

// Patience is counted in evaluations of the whole grid, with their rankings. One objective has
// one point to find, and needs less. Two that the rankings know find theirs sooner still, but get
// some nominal nanoseconds at any size, in which small grids try most of what there is.
constexpr double kPatience = 8000, kPatienceForOne = 2500;
constexpr double kPatienceForTwo = 750, kLeastPatienceForTwo = 2.6e7;
// It is at least this share of the work up to the last gain.
constexpr double kShareToWait = 1.0 / 2, kShareToWaitIfHard = 1.0 / 3;
constexpr double kMostWork = 6e9;  // nominal nanoseconds
// The rounds of a search by weights may instead take the work of this many evaluations.
constexpr double kMostByWeights = 4000;

// A grid that takes more work than this is *hard*. From then on a new point is a gain only if it is
// ahead of the front by a relative amount that grows with each nominal second, so that runs end.
constexpr double kHardWork = 2.5e8, kResolutionPerSecond = 8e-4;

// A grid is large if one part has this many ties; or its parts have so many in all, leaving out the
// small ones, that they could not be searched one by one within the limit on work.
constexpr int kLargePart = 100, kSmallPart = 8, kLargeWhole = 800;

// The work on descents for each unit of that on the Pareto search: while that still gains, after
// that, and while the front has one point, which gives it little to do.
constexpr double kDescentsWhileGaining = 0.25, kDescentsAfter = 0.4, kDescentsForOnePoint = 3;

// Sizes of the cache of feeders, as powers of two. The search keeps returning to the same feeders,
// unless it has so few ties that clearing a large cache would take longer than the search.
constexpr unsigned kLocalMemory = 15, kSmallMemory = 6;
constexpr int kFewTies = 3;

// With back-feed within limits: the most work, as a multiple of that without, and how near the
// front a configuration's lower bound must be for its restorations to be worked out.
constexpr double kWorkWithinLimits = 16, kMostWorkWithinLimits = 5 * kMostWork;
constexpr double kBoundMargin = 0.005;

constexpr double kShareOfFolded = 0.7;  // of the time: its front is then evaluated in full

struct Budget {
  Budget(const Search& search, double scale, double share)
      : effort(scale), most(kMostWork * effort * share) {
    const Model& model = search.model();
    const Needs needs = Needs::of(search.goal().objectives);
    unit = 2000 + (100 + model.work_per_node(needs)) * static_cast<double>(model.grid.nodes.size());
    patience = (search.goal().size() > 1 ? kPatience : kPatienceForOne) * unit;
    if (search.goal().size() == 2 && !needs.extremes) {
      patience = std::min(patience, std::max(kLeastPatienceForTwo, kPatienceForTwo * unit));
    }
    most_by_weights = std::max(kMostWork, kMostByWeights * unit) * effort;
    patience = std::min(patience * effort, most / 3);
  }

  double effort, most, most_by_weights, unit, patience;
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

void visit_each(const std::vector<Point>& points, const Search& search, RankedForest& ranked,
                ParetoSearch& pareto) {
  for (const Point& point : points) {
    if (search.halted()) return;
    ranked.go_to(point.open);
    pareto.visit();
  }
}

Run improve(Search& search, const LossModel& losses, const Budget& budget,
            const std::vector<Point>& known, ThreadPool& pool) {
  const Grid& grid = search.model().grid;
  const Goal& goal = search.goal();
  std::optional<RankedForest> ranked(std::in_place, search, losses);
  const auto starts = find_starts(search, *ranked, losses, budget.patience / 2);
  if (grid.open_count() == 0) return search.finish(StopReason::kExhausted);
  if (search.front().empty()) return search.finish(StopReason::kStagnation);
  search.end_iteration();
  if (is_large(grid, goal)) {
    ranked.reset();  // for its memory
    return search.finish(
        search_by_weights(search, losses, {budget.effort, budget.most_by_weights}, pool));
  }

  Estimator estimator(goal);
  ParetoSearch pareto(search, *ranked, estimator);
  Descent descent(search, *ranked, estimator, pareto);
  for (const auto& [open, score] : starts) {
    ranked->go_to(open);
    pareto.visit();
    descent.descend_in_all_directions(score);
  }
  visit_each(known, search, *ranked, pareto);
  bool weights_to_try = goal.size() > 1 && !goal.within_limits && adds_up(grid, goal);
  const double hard_from = kHardWork * budget.effort;
  while (!search.halted() && !pareto.exhausted()) {
    const double share = search.work() > hard_from ? kShareToWaitIfHard : kShareToWait;
    const double stop_at =
        pareto.gained_at() + std::max(budget.patience, share * pareto.gained_at());
    search.report(search.work() / std::min(stop_at, budget.most));
    if (search.work() > stop_at) break;
    if (search.work() > budget.most) return search.finish(StopReason::kWorkLimit);
    if (pareto.gained_at() > hard_from && std::exchange(weights_to_try, false)) {
      search_by_weights(search, losses, {budget.effort, budget.most / 4, false}, pool);
      visit_each(std::vector(search.front().points()), search, *ranked, pareto);
      pareto.note_gain();
      descent.favour_ends();
    }
    const double hard_s = goal.within_limits ? 0 : 1e-9 * std::max(search.work() - hard_from, 0.0);
    search.set_threshold(goal.size() > 1 ? kResolutionPerSecond * hard_s / budget.effort : 0);

    // Turns grow with the work done, which keeps the history short.
    const double turn = std::max(20 * budget.unit, search.work() / 30);
    pareto.rescale();
    pareto.explore(search.work() + turn);
    const bool gaining = pareto.gained_at() > search.work() - turn / 4;
    const double descents = search.front().size() == 1 ? kDescentsForOnePoint
                            : gaining                  ? kDescentsWhileGaining
                                                       : kDescentsAfter;
    descent.restart_until(search.work() + turn * descents, !gaining);
    search.end_iteration();
  }
  return search.finish(StopReason::kStagnation);
}

unsigned memory_bits(const Model& model) {
  return model.grid.open_count() > kFewTies ? kLocalMemory : kSmallMemory;
}

/// Scores each point on the search's own grid. False if one breaks a limit there.
bool score_each(const Archive& front, Search& search) {
  bool feasible = true;
  search.visit_in_time(front, [&](const Point& point) {
    feasible = search.score(point.open, point.switching).feasible() && feasible;
  });
  if (front.thinned()) search.mark_thinned();
  return feasible;
}

/// Counts what an earlier stage spent as part of a run.
Run after(const Run& earlier, Run run) {
  run.evaluations += earlier.evaluations;
  run.seconds += earlier.seconds;
  for (Checkpoint& checkpoint : run.history) {
    checkpoint.evaluations += earlier.evaluations;
    checkpoint.seconds += earlier.seconds;
  }
  return run;
}

}  // namespace

bool is_large(const Grid& grid, const Goal& goal) {
  if (goal.within_limits || !adds_up(grid, goal)) return false;
  int counted = 0;
  for (const int ties : grid.ties_by_part()) {
    if (ties >= kLargePart) return true;
    counted += ties > kSmallPart ? ties : 0;
  }
  return counted >= kLargeWhole;
}

LocalSearcher::LocalSearcher(const Model& model, const Goal& goal, const LocalSearch& options,
                             double share)
    : model_(&model),
      goal_(goal),
      unlimited_(goal),
      effort_(options.effort),
      share_(share),
      losses_(model.grid) {
  unlimited_.within_limits = false;
  const bool has_choice = model.grid.open_count() > 0;
  if (has_choice && !Needs::of(goal.objectives).extremes) folded_ = fold_laterals(model);
}

Run LocalSearcher::run_folded(const Folded& folded, std::uint64_t seed, const Allowance& allowance,
                              ThreadPool& pool) const {
  const Model& model = folded.model;
  Search search(model, unlimited_, seed, allowance, memory_bits(model));
  Run run = improve(search, LossModel(model.grid), Budget(search, effort_, share_), {}, pool);
  run.front = run.front.renumbered(folded.edges);
  return run;
}

Run LocalSearcher::run_unlimited(std::uint64_t seed, const Allowance& allowance, ThreadPool& pool,
                                 double& work) const {
  const double first_share = folded_ ? kShareOfFolded : 0;
  const Run first =
      folded_ ? run_folded(*folded_, seed, allowance.first(first_share), pool) : Run(goal_.size());
  Search search(*model_, unlimited_, seed, allowance.rest(first_share), memory_bits(*model_));
  bool done = false;
  if (!first.front.empty()) {
    search.score(Forest(model_->grid));
    search.end_iteration();
    done = score_each(first.front, search);
  }
  // Where the laterals' own limits bind, the whole grid is searched after all.
  Run run = done ? search.finish(first.stop)
                 : improve(search, losses_, Budget(search, effort_, share_),
                           std::vector(search.front().points()), pool);
  work = search.work();
  return after(first, std::move(run));
}

Run LocalSearcher::run(std::uint64_t seed, const Allowance& allowance, ThreadPool& pool) const {
  double work = 0;
  if (!goal_.within_limits) return run_unlimited(seed, allowance, pool, work);

  const double first_share = 1 / (1 + kWorkWithinLimits);
  const Run first = run_unlimited(seed, allowance.first(first_share), pool, work);
  Search search(*model_, goal_, seed, allowance.rest(first_share), memory_bits(*model_));
  search.allow_bounds(kBoundMargin);
  Budget budget(search, effort_, share_);
  budget.most = std::min(kWorkWithinLimits * std::max(work, budget.patience),
                         kMostWorkWithinLimits * effort_ * share_);
  budget.patience = budget.most / 3;
  return after(first, improve(search, losses_, budget, first.front.points(), pool));
}

}  // namespace reconf
