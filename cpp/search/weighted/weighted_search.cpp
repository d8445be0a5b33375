#include "search/weighted/weighted_search.hpp"

#include <algorithm>

#include "search/weighted/filling.hpp"

namespace reconf {
namespace {

constexpr double kKicksPerTie = 0.1;  // in a round: few, so that gains soon reach the other anchors
// Every few rounds, the descents also try what would gain if the ranking were as wrong as it is at
// a voltage drop of 5%. That takes an evaluation for most ties.
constexpr int kRoundsPerDoubt = 4;
constexpr double kDoubt = 0.1;
constexpr double kTimeForFilling = 0.4;  // of a time limit

/// A round is *quiet* if it gains less than `rate`, relative, for each nominal second. The rounds
/// end after so many quiet ones in a row, or so many nominal seconds of them.
struct Patience {
  double rate, rounds, seconds;
};
// A front is read to about 0.1%. A single optimum is compared to its last digit, and costs less.
constexpr Patience kForAFront{2e-4, 24, 0.2}, kForOnePoint{1e-6, 48, 3};

// How far a run has come after its first descents, its rounds, and its sweeps: as on most grids.
constexpr double kAfterStart = 0.2, kAfterRounds = 0.7, kAfterSweeps = 0.95;

StopReason run_rounds(Crew& crew, Anchors& anchors, const Allowance& allowance,
                      const WeightedOptions& options) {
  const Search& search = crew.search;
  const Patience patience = search.goal().size() > 1 ? kForAFront : kForOnePoint;
  const double started = search.work();
  double gained_at = started;
  for (int round = 1, quiet = 0; !allowance.spent(); ++round) {
    const double before = search.work();
    if (before - started > options.most_work) return StopReason::kWorkLimit;
    // Gains fall by a steady factor, and so does the guess of what is left.
    crew.progress_after += options.alone ? (kAfterRounds - crew.progress_after) / 3 : 0;
    const double gain = anchors.run_round(kKicksPerTie, round % kRoundsPerDoubt == 0 ? kDoubt : 0);
    if (gain * options.effort > patience.rate * 1e-9 * (search.work() - before)) {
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
                             const WeightedOptions& options, ThreadPool& pool) {
  Crew crew(search, losses, pool);
  const auto aim_progress = [&](double done) { crew.progress_after = options.alone ? done : 0; };
  const Allowance for_rounds = search.allowance().first(1 - kTimeForFilling);
  aim_progress(kAfterStart / 4);
  Anchors anchors(crew, for_rounds);
  aim_progress(kAfterStart);
  anchors.run_round(0, 0);
  const StopReason reason = run_rounds(crew, anchors, for_rounds, options);
  aim_progress(kAfterSweeps);
  sweep_between(crew, anchors);
  aim_progress(1);
  if (search.goal().size() == 2 && options.alone) fill_gaps(crew);
  return reason;
}

}  // namespace reconf
