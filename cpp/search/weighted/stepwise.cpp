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
constexpr int kTiesWithoutWeights = 16;  // with which the Pareto search alone finds the rest
constexpr double kProgressOfSteps = 0.2;

StopReason take_steps(Search& search, Improver& improver, double max_work, double progress_after) {
  const Forest& forest = improver.scored().forest();
  const double last_work = search.work() + max_work;
  double probes = 0;
  double all_gain = 0;
  for (;;) {
    double gain = 0;
    std::priority_queue<std::pair<double, int>> ties;
    for (int slot = 0; slot < forest.slots(); ++slot) {
      if (forest.can_close(slot)) ties.emplace(kInfinity, slot);
    }
    while (!ties.empty() && !search.halted()) {
      const int slot = ties.top().second;
      ties.pop();
      const Improver::Probe best = improver.probe(slot, search.goal().max_switching);
      const auto [work, evaluations] = improver.take_spent();
      search.add_work(work);
      search.count_evaluations(evaluations);
      ++probes;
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
    all_gain += gain;
    if (gain <= kLeastGain * all_gain) return StopReason::kStagnation;
  }
}

}  // namespace

bool counts_steps(const Goal& goal) {
  return goal.size() == 2 && std::ranges::count(goal.objectives, Objective::kSwitching) == 1 &&
         !Needs::of(goal.objectives).extremes;
}

StopReason search_stepwise(Search& search, const LossModel& losses, const WeightedOptions& options,
                           const WeightedParams& params, ThreadPool& pool) {
  const Model& model = search.model();
  const int other = search.goal().objectives[0] == Objective::kSwitching ? 1 : 0;
  Goal single = search.goal();
  single.objectives = {single.objectives[other]};
  const Point start = std::ranges::min(search.front().points(), {}, &Point::switching);
  Sums weights;
  weights.add(start.values[other] > 0 ? 1 / start.values[other] : 1,
              weights_of(single.objectives[0], single.prices));
  Improver improver(model, single, losses, std::make_shared<FeederMemory>(kMemoryBits, false),
                    params.improver);
  improver.start(start.open, weights, 0, search.allowance());
  const bool goes_on = adds_up(model.grid, single) && model.grid.open_count() > kTiesWithoutWeights;
  const double share = options.alone ? 1 : kProgressOfSteps;
  const double of_steps = goes_on ? kProgressOfSteps : 1;
  const StopReason reason = take_steps(search, improver, 2 * options.max_work, share * of_steps);
  if (!goes_on || search.halted()) return reason;

  // It reports its own progress, and leaves a little time for the way.
  Allowance allowance = search.allowance().first(0.9);
  const double ahead = 0.95 * share - search.reported();
  allowance.share = search.allowance().share * ahead;
  Search helper(model, single, search.random().next(), allowance, 0);
  helper.confirm_every_restoration();
  helper.score(improver.scored().forest());
  const StopReason last =
      search_by_weights(helper, losses, {options.effort, options.max_work}, params, pool);
  search.skip_progress(ahead * helper.reported());
  search.add_work(helper.work());
  search.count_evaluations(helper.evaluations());
  const OpenEdges best = helper.front().points().front().open;
  search.score(helper.front().points().front());
  improver.on_change = [&] { search.score(improver.scored().forest()); };
  improver.adopt_from(best);
  improver.walk_to(best);
  return std::max(reason, last);
}

}  // namespace reconf
