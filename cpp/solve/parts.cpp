#include "solve/parts.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pareto/combine.hpp"
#include "search/weighted/weighted_search.hpp"

namespace reconf {

Parts::Parts(const Model& whole, const Goal& goal, bool may_split) : whole_(&whole), goal_(&goal) {
  const Grid& grid = whole.grid;
  if (!may_split || !adds_up(grid, goal)) return;
  const std::vector<int> choices = grid.ties_by_part();
  if (std::ranges::count_if(choices, [](int count) { return count > 0; }) < 2) return;

  const double total = std::accumulate(choices.begin(), choices.end(), 0.0);
  shares_.clear();
  for (const int count : choices) shares_.push_back(count / total);
  for (Grid::Part& part : grid.split()) {
    models_.emplace_back(std::move(part.grid), whole.sweep.kernel, whole.sweep.general);
    edges_.push_back(std::move(part.edges));
  }
}

Run Parts::solve(const Allowance& allowance,
                 const std::function<Run(int, const Allowance&)>& search) const {
  if (models_.empty()) return search(0, allowance);
  const double started_s = now_s();
  Run whole(goal_->size());
  whole.violation = 0;
  std::vector<Archive> fronts;
  std::vector<Archive> initials;
  Checkpoint start{0, 0, {}};
  double share_left = 1.1;  // a tenth is kept for combining
  for (int part = 0; part < size(); ++part) {
    const double now = now_s();
    const bool timed = allowance.deadline_s < kInfinity && shares_[part] > 0;
    const double deadline_s =
        timed ? now + (allowance.deadline_s - now) * shares_[part] / share_left : kInfinity;
    share_left -= shares_[part];
    const Run run = search(part, {allowance.control, deadline_s, allowance.share * shares_[part]});

    fronts.push_back(run.front.renumbered(edges_[part]));
    initials.push_back(run.initial.renumbered(edges_[part]));
    for (const int edge : run.closest) whole.closest.push_back(edges_[part][edge]);
    for (int k = 0; k < goal_->size(); ++k) {
      whole.range.low[k] += run.range.low[k];
      whole.range.high[k] += run.range.high[k];
    }
    whole.violation += run.violation;
    whole.evaluations += run.evaluations;
    whole.stop = std::max(whole.stop, run.stop);
    start.evaluations += run.history.front().evaluations;
    start.seconds += run.history.front().seconds;
  }
  // Points dropped on the way are missed in every later sum, so more are carried than returned.
  const std::size_t most = 4 * goal_->working_front();
  whole.front = combine(fronts, most, *allowance.control, allowance.deadline_s);
  if (whole.front.thinned() && now_s() > allowance.deadline_s) {
    whole.stop = std::max(whole.stop, StopReason::kTimeLimit);
  }
  whole.seconds = now_s() - started_s;
  // The parts' iterations are not in step, so the history is only the start and the end.
  if (start.evaluations < whole.evaluations) {
    whole.initial = combine(initials, goal_->max_front, *allowance.control, allowance.deadline_s);
    start.entered = whole.initial.values();
    whole.history.push_back(std::move(start));
    whole.iterations = 1;
  } else {
    whole.initial = whole.front;
  }
  whole.history.push_back({whole.evaluations, whole.seconds, whole.front.values()});
  return whole;
}

}  // namespace reconf
