#include "search/search.hpp"

#include <algorithm>
#include <utility>

namespace reconf {

Search::Search(const Model& model, const Goal& goal, std::uint64_t seed, const Allowance& allowance,
               unsigned memory_bits)
    : model_(&model),
      goal_(&goal),
      allowance_(allowance),
      random_(seed),
      evaluator_(model, Needs::of(goal.objectives), memory_bits),
      run_(goal.size()),
      spare_(model.grid),
      started_s_(now_s()) {}

Score Search::score(const OpenEdges& open, int switching) {
  const bool has_spare = model_->grid.spare_nodes > 0;
  if (has_spare) switching += spare_.resolve(resolved_ = open);
  const Measures measures = evaluator_.evaluate(has_spare ? resolved_ : open);
  Score score{goal_->values(measures, switching), measures.violation, measures.losses};
  // Only operations on spare edges can take it past the limit unseen. That outweighs any violation.
  constexpr double kTooManyOperations = 1e18;
  if (switching > goal_->max_switching) score.violation += kTooManyOperations;
  ++run_.evaluations;
  if (score.violation < run_.violation) {
    run_.violation = score.violation;
    run_.closest = open;
  }
  if (score.feasible()) run_.range.include(score.values);
  Archive& front = run_.front;
  if (!score.feasible() || front.beats(score.values)) return score;
  if (!front.nearly_covers(score.values, threshold_)) last_change_ = iteration_;
  score.entered = front.offer(score.values, switching, open, iteration_);
  add_work(200 + 4 * static_cast<double>(front.size()));  // to insert into the sorted front
  if (front.size() / 2 >= goal_->working_front()) front.thin(goal_->working_front());
  return score;
}

Score Search::score_exchange(const Forest& forest, const Loop& loop, int place) {
  trial_ = forest.open();
  trial_[loop.slot] = loop.edge(place);
  return score(trial_, forest.switching_after(loop, place));
}

int Search::random_place(const Forest& forest, const Loop& loop) {
  int count = 0;
  for (int place = 0; place < loop.size(); ++place) count += allows(forest, loop, place) ? 1 : 0;
  int skip = random_.below(count);
  for (int place = 0; place < loop.size(); ++place) {
    if (allows(forest, loop, place) && skip-- == 0) return place;
  }
  return -1;
}

int Search::draw_exchange(const Forest& forest, Loop& loop) {
  if (forest.slots() == 0) return -1;
  const int slot = random_.below(forest.slots());
  if (!forest.can_close(slot)) return -1;
  forest.find_loop(slot, loop);
  return random_place(forest, loop);
}

void Search::end_iteration() {
  if (iteration_ == 0) run_.initial = run_.front;
  Checkpoint checkpoint{run_.evaluations, now_s() - started_s_, {}};
  for (const Point& point : run_.front.points()) {
    if (point.iteration == iteration_) checkpoint.entered.push_back(point.values);
  }
  run_.history.push_back(std::move(checkpoint));
  ++iteration_;
}

void Search::report(double done) {
  done = std::clamp(done, reported_, 1.0);
  allowance_.control->advance((done - reported_) * allowance_.share);
  reported_ = done;
}

Run Search::finish(StopReason reason) {
  if (run_.history.empty() || run_.history.back().evaluations != run_.evaluations) end_iteration();
  if (halted()) {
    reason = allowance_.control->cancelled() ? StopReason::kInterrupted : StopReason::kTimeLimit;
  }
  report(1);
  run_.stop = reason;
  run_.iterations = iteration_ - 1;
  run_.seconds = now_s() - started_s_;
  return std::move(run_);
}

}  // namespace reconf
