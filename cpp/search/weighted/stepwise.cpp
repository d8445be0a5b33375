#include "search/weighted/stepwise.hpp"

#include <algorithm>
#include <memory>
#include <queue>
#include <utility>

#include "search/weighted/improver.hpp"

namespace reconf {
namespace {

constexpr unsigned kMemoryBits = 15;
// A pass over all ties is the last if it gains less than this share of all gain so far.
constexpr double kLeastGain = 1e-3;
constexpr double kFewestOperations = 1e-6;

}  // namespace

bool counts_steps(const Goal& goal) {
  return goal.size() == 2 && std::ranges::count(goal.objectives, Objective::kSwitching) == 1 &&
         !Needs::of(goal.objectives).extremes;
}

StopReason search_stepwise(Search& search, const LossModel& losses, double max_work,
                           double progress_after, const WeightedParams& params) {
  const Goal& goal = search.goal();
  const int other = goal.objectives[0] == Objective::kSwitching ? 1 : 0;
  const Point start = std::ranges::min(search.front().points(), {}, &Point::switching);
  Sums weights;
  weights.add(start.values[other] > 0 ? 1 / start.values[other] : 1,
              weights_of(goal.objectives[other], goal.prices));
  Improver improver(search.model(), goal, losses,
                    std::make_shared<FeederMemory>(kMemoryBits, false), params.improver);
  improver.start(start.open, weights, 0, search.allowance());
  const Forest& forest = improver.scored().forest();

  const double last_work = search.work() + max_work;
  double probes = 0;
  double all_gain = 0;
  for (double gain = 1; gain > kLeastGain * all_gain; all_gain += gain) {
    gain = 0;
    std::priority_queue<std::pair<double, int>> ties;
    for (int slot = 0; slot < forest.slots(); ++slot) {
      if (forest.can_close(slot)) ties.emplace(kInfinity, slot);
    }
    while (!ties.empty() && !search.halted()) {
      const int slot = ties.top().second;
      ties.pop();
      const Improver::Probe best = improver.probe(slot, goal.max_switching);
      const auto [work, evaluations] = improver.take_spent();
      search.add_work(work);
      search.count_evaluations(evaluations);
      ++probes;  // of which most grids take about eight for each tie
      search.report(progress_after * probes / (probes + 3 * forest.slots()));
      if (search.work() > last_work) return StopReason::kWorkLimit;
      if (best.place < 0) continue;
      const double rate = -best.change / std::max<double>(best.switching, kFewestOperations);
      if (!ties.empty() && rate < ties.top().first) {
        ties.emplace(rate, slot);
      } else if (improver.make(slot, best)) {
        gain -= best.change;
        search.score(forest);
        ties.emplace(kInfinity, slot);
      }
    }
  }
  return StopReason::kStagnation;
}

}  // namespace reconf
