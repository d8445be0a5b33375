#include "solve/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "search/local/descent.hpp"
#include "search/local/repair.hpp"
#include "search/weighted/stepwise.hpp"
#include "search/weighted/weighted_search.hpp"

namespace reconf {
namespace {

// A grid is large if one part has this many ties; or its parts have so many in all, leaving out the
// small ones, that they could not be searched one by one within the limit on work.
constexpr int kTiesOfLargePart = 100, kTiesOfSmallPart = 8, kTiesOfLargeGrid = 800;
constexpr int kTiesOfLargePartWithinLimits = 60;

// Sizes of the cache of feeders, as powers of two. The search keeps returning to the same feeders,
// unless it has so few ties that clearing a large cache would take longer than the search.
constexpr unsigned kLocalCacheBits = 15, kSmallCacheBits = 6;
constexpr int kFewTies = 3;
constexpr std::size_t kPointsPerReport = 64;

struct Budget {
  Budget(const Search& search, const LocalSearch& options, double share)
      : effort(options.effort), max_work(options.params.max_work * effort * share) {
    const LocalSearchParams& params = options.params;
    const Model& model = search.model();
    const Needs needs = Needs::of(search.goal().objectives);
    unit = 2000 + (100 + model.work_per_node(needs)) * static_cast<double>(model.grid.nodes.size());
    patience = (search.goal().size() > 1 ? params.patience : params.patience_for_one) * unit;
    if (search.goal().size() == 2 && !needs.extremes) {
      patience =
          std::min(patience, std::max(params.min_patience_for_two, params.patience_for_two * unit));
    }
    max_work_by_weights = std::max(params.max_work, params.max_units_by_weights * unit) * effort;
    const RepairParams& repair = params.repair;
    const double ties = model.grid.open_count();
    const double units = std::clamp(repair.patience_per_pair * ties * ties, 1.0, repair.most_units);
    repair_patience = effort * std::min(units * unit, repair.most_patience);
    patience = std::min(patience * params.patience_factor * effort, max_work / 3);
  }

  double effort, max_work, max_work_by_weights, unit, patience, repair_patience;
};

/// The operated state and the weakest flows opened. If both break limits, and no feasible point is
/// `known`, the closer one repaired.
std::vector<std::pair<OpenEdges, Score>> find_starts(Search& search, RankedForest& ranked,
                                                     const LossModel& losses, double patience,
                                                     const RepairParams& params,
                                                     const std::vector<Point>& known) {
  Forest forest = ranked.forest();
  std::vector<std::pair<OpenEdges, Score>> starts = {{forest.open(), search.score(forest)}};
  forest.reset(open_weakest_flows(forest.grid(), losses));
  if (forest.switching() <= search.goal().max_switching && forest.key() != ranked.forest().key()) {
    starts.emplace_back(forest.open(), search.score(forest));
  }
  if (search.front().empty() && !known.empty()) starts = {{known[0].open, search.score(known[0])}};
  if (search.front().empty()) {
    ranked.go_to(search.closest());
    const Score score = repair(search, ranked, patience, params);
    starts = {{ranked.forest().open(), score}};
  }
  std::erase_if(starts, [](const auto& start) { return std::isinf(start.second.losses); });
  return starts;
}

Run improve(Search& search, const LossModel& losses, const Budget& budget,
            const LocalSearchParams& params, const std::vector<Point>& known, ThreadPool& pool) {
  const Grid& grid = search.model().grid;
  const Goal& goal = search.goal();
  std::optional<RankedForest> ranked(std::in_place, search, losses);
  const auto starts =
      find_starts(search, *ranked, losses, budget.repair_patience, params.repair, known);
  if (grid.open_count() == 0) return search.finish(StopReason::kExhausted);
  if (search.front().empty()) return search.finish(StopReason::kStagnation);
  search.end_iteration();
  const bool stepwise = goal.within_limits && counts_steps(goal);
  if (is_large(grid, goal)) {
    ranked.reset();  // for its memory
    search.confirm_every_restoration();
    if (stepwise) {
      return search.finish(search_stepwise(
          search, losses, {budget.effort, budget.max_work_by_weights}, params.weighted, pool));
    }
    return search.finish(search_by_weights(
        search, losses, {budget.effort, budget.max_work_by_weights}, params.weighted, pool));
  }

  std::vector<Point> first = known;
  if (stepwise) {
    search_stepwise(search, losses, {budget.effort, budget.max_work * params.share_stepwise, false},
                    params.weighted, pool);
    first.insert(first.begin(), search.front().points().begin(), search.front().points().end());
  }
  Estimator estimator(goal, params.estimator);
  ParetoSearch pareto(search, *ranked, estimator, params.pareto);
  Descent descent(search, *ranked, estimator, pareto, params.descent);
  for (const auto& [open, score] : starts) {
    ranked->go_to(open);
    pareto.visit();
    if (!goal.within_limits || known.empty()) descent.descend_in_all_directions(score);
  }
  double patience = budget.patience;
  for (std::size_t at = 0; at < first.size(); at += kPointsPerReport) {
    pareto.visit_all(std::span(first).subspan(at, std::min(kPointsPerReport, first.size() - at)));
    search.report_open_ended(0, budget.max_work / 10);
  }
  if (goal.within_limits) {
    const double each = search.work() / static_cast<double>(search.evaluations());
    patience = std::max(
        patience, budget.effort * std::min(params.least_patience * each, params.most_patience));
    pareto.note_gain();
  }
  bool weights_to_try = goal.size() > 1 && !goal.within_limits && adds_up(grid, goal);
  const double hard_from = params.hard_work * budget.effort;
  while (!search.halted() && !pareto.exhausted()) {
    const double share =
        search.work() > hard_from ? params.share_to_wait_if_hard : params.share_to_wait;
    const double stop_at = pareto.gained_at() + std::max(patience, share * pareto.gained_at());
    search.report_open_ended(search.work() / std::min(stop_at, budget.max_work),
                             budget.max_work / 10);
    if (search.work() > stop_at) break;
    if (search.work() > budget.max_work) return search.finish(StopReason::kWorkLimit);
    if (pareto.gained_at() > hard_from && std::exchange(weights_to_try, false)) {
      search_by_weights(search, losses,
                        {budget.effort, budget.max_work * params.share_by_weights_if_hard, false},
                        params.weighted, pool);
      pareto.visit_all(std::vector(search.front().points()));
      pareto.note_gain();
      descent.favour_ends();
    }
    const double hard_s = 1e-9 * std::max(search.work() - hard_from, 0.0);
    const double resolution = params.least_resolution + params.resolution_per_second * hard_s;
    search.set_threshold(goal.size() > 1 ? resolution / budget.effort : 0);

    const double turn =
        std::max(params.min_turn * budget.unit, search.work() / params.turn_divisor);
    pareto.rescale();
    pareto.explore(search.work() + turn);
    const bool gaining = pareto.gained_at() > search.work() - turn / 4;
    double descents = gaining ? params.descents_while_gaining : params.descents_after_gaining;
    if (search.front().size() == 1) descents = params.descents_for_one_point;
    descent.restart_until(search.work() + turn * descents, !gaining);
    search.end_iteration();
  }
  return search.finish(StopReason::kStagnation);
}

unsigned memory_bits(const Model& model) {
  return model.grid.open_count() > kFewTies ? kLocalCacheBits : kSmallCacheBits;
}

/// Scores each point on the search's own grid. False if one breaks a limit there.
bool score_each(const Archive& front, Search& search) {
  bool feasible = true;
  // If points are left out, the run's reason for stopping says so.
  std::ignore = search.visit_in_time(
      front, [&](const Point& point) { feasible = search.score(point).feasible() && feasible; });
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
  if (!adds_up(grid, goal) && !(goal.within_limits && counts_steps(goal))) return false;
  int counted = 0;
  for (const int ties : grid.ties_by_part()) {
    if (ties >= (goal.within_limits ? kTiesOfLargePartWithinLimits : kTiesOfLargePart)) return true;
    counted += ties > kTiesOfSmallPart ? ties : 0;
  }
  return counted >= kTiesOfLargeGrid;
}

LocalSearcher::LocalSearcher(const Model& model, const Goal& goal, const LocalSearch& options,
                             double share)
    : model_(&model),
      goal_(goal),
      unlimited_(goal),
      options_(options),
      share_(share),
      losses_(model.grid) {
  unlimited_.within_limits = false;
  const bool has_choice = model.grid.open_count() > 0;
  if (has_choice && !Needs::of(goal.objectives).extremes) folded_ = fold_laterals(model);
}

Run LocalSearcher::run_folded(const Folded& folded, const LocalSearch& own, std::uint64_t seed,
                              const Allowance& allowance, ThreadPool& pool) const {
  const Model& model = folded.model;
  Search search(model, unlimited_, seed, allowance, memory_bits(model));
  Run run =
      improve(search, LossModel(model.grid), Budget(search, own, share_), own.params, {}, pool);
  run.front = run.front.renumbered(folded.edges);
  return run;
}

Run LocalSearcher::run_unlimited(std::uint64_t seed, const Allowance& allowance,
                                 ThreadPool& pool) const {
  const LocalSearch own{options_.effort, goal_.within_limits ? options_.params.as_a_start()
                                                             : options_.params.for_seed(seed)};
  const double first_share = folded_ ? options_.params.time_for_folded : 0;
  const Run first = folded_ ? run_folded(*folded_, own, seed, allowance.first(first_share), pool)
                            : Run(goal_.size());
  Search search(*model_, unlimited_, seed, allowance.rest(first_share), memory_bits(*model_));
  bool done = false;
  if (!first.front.empty()) {
    search.score(Forest(model_->grid));
    search.end_iteration();
    done = score_each(first.front, search);
  }
  // Where the laterals' own limits bind, the whole grid is searched after all.
  return after(first, done ? search.finish(first.stop)
                           : improve(search, losses_, Budget(search, own, share_), own.params,
                                     std::vector(search.front().points()), pool));
}

Run LocalSearcher::run(std::uint64_t seed, const Allowance& allowance, ThreadPool& pool) const {
  if (!goal_.within_limits) return run_unlimited(seed, allowance, pool);

  LocalSearch options = options_;
  options.params = options_.params.within_limits(goal_.size() == 1 || counts_steps(goal_));
  const bool large = is_large(model_->grid, goal_);
  const double first_share = large ? 0 : options.params.time_without_limits;
  Run first = large ? Run(goal_.size()) : run_unlimited(seed, allowance.first(first_share), pool);
  // Limits on back-feed make nothing infeasible, so a second repair would fail like the first.
  if (!large && first.front.empty() && first.stop == StopReason::kStagnation) return first;
  const LocalSearchParams& params = options.params;
  double work = 0;
  const auto go_on = [&](const Run& before, const Allowance& own, bool in_full) {
    Search search(*model_, goal_, seed, own, memory_bits(*model_));
    search.allow_bounds(params.bound_margin);
    search.share_among(pool);
    if (in_full) search.confirm_every_restoration();
    const Budget budget(search, options, share_);
    Run run = after(before, improve(search, losses_, budget, params, before.front.points(), pool));
    work = search.work();
    return run;
  };
  const bool in_full = std::ssize(model_->grid.nodes) <= params.most_nodes_in_full;
  Allowance rest = allowance.rest(first_share);
  Run run = go_on(first, rest, in_full);
  rest.share = 0;
  const bool quick = work < params.quick_work * options.effort && !run.front.empty();
  if (in_full || !quick || rest.spent() || rest.deadline_s < kInfinity) return run;
  Run again = go_on(run, rest, true);
  if (again.stop != StopReason::kInterrupted) return again;
  run.stop = again.stop;
  return run;
}

}  // namespace reconf
