#include "search/weighted/weighted_search.hpp"

#include <algorithm>

#include "search/weighted/filling.hpp"

namespace reconf {
namespace {

// How far a run has come after its first descents, its rounds, and its sweeps: as on most grids.
constexpr double kProgressAfterStart = 0.2, kProgressAfterRounds = 0.7, kProgressAfterSweeps = 0.95;

StopReason run_rounds(ImproverPool& improvers, Anchors& anchors, const Allowance& allowance,
                      const WeightedOptions& options, const WeightedParams& params) {
  const Search& search = improvers.search;
  const RoundPatience& patience =
      search.goal().size() > 1 ? params.patience_for_front : params.patience_for_one;
  const double started = search.work();
  double gained_at = started;
  for (int round = 1, quiet = 0; !allowance.spent(); ++round) {
    const double before = search.work();
    if (before - started > options.max_work) return StopReason::kWorkLimit;
    // Gains fall by a steady factor, and so does the guess of what is left.
    improvers.progress_after +=
        options.alone ? (kProgressAfterRounds - improvers.progress_after) / 3 : 0;
    const bool thorough = round % params.rounds_per_thorough == 0;
    const double gain =
        anchors.run_round(params.kicks_per_tie, thorough ? params.thorough_error : 0);
    if (gain * options.effort > patience.min_gain_rate * 1e-9 * (search.work() - before)) {
      gained_at = search.work();
      quiet = 0;
    } else if (++quiet >= patience.rounds * options.effort ||
               search.work() - gained_at > patience.seconds * 1e9 * options.effort) {
      return StopReason::kStagnation;
    }
  }
  return StopReason::kTimeLimit;
}

}  // namespace

bool adds_up(const Grid& grid, const Goal& goal) {
  int operations = 0;
  for (const Edge& edge : grid.edges) operations += edge.operations();
  return !Needs::of(goal.objectives).extremes && goal.max_switching >= operations;
}

StopReason search_by_weights(Search& search, const LossModel& losses,
                             const WeightedOptions& options, const WeightedParams& params,
                             ThreadPool& pool) {
  ImproverPool improvers(search, losses, params.improver, pool);
  const auto aim_progress = [&](double done) {
    improvers.progress_after = options.alone ? done : 0;
  };
  const Allowance for_rounds = search.allowance().first(1 - params.time_for_filling);
  aim_progress(kProgressAfterStart / 4);
  Anchors anchors(improvers, for_rounds, params.anchors);
  aim_progress(kProgressAfterStart);
  anchors.run_round(0, 0);
  const StopReason reason = run_rounds(improvers, anchors, for_rounds, options, params);
  aim_progress(kProgressAfterSweeps);
  sweep_between(improvers, anchors, params.filling);
  aim_progress(1);
  if (search.goal().size() == 2 && options.alone) fill_gaps(improvers, params.filling);
  return reason;
}

}  // namespace reconf
