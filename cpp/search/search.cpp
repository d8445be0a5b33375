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
      scorer_(model, goal, memory_bits),
      run_(goal.size()),
      started_s_(now_s()) {}

Score Search::score(const OpenEdges& open, int switching) {
  scorer_.evaluate_forest(open, switching);
  switching = scorer_.switching();
  Score score{scorer_.values(), scorer_.measures().violation, scorer_.measures().losses};
  // Only operations on spare edges can take it past the limit unseen. That outweighs any violation.
  constexpr double kTooManyOperations = 1e18;
  if (switching > goal_->max_switching) score.violation += kTooManyOperations;
  ++run_.evaluations;
  if (score.violation < run_.violation) {
    run_.violation = score.violation;
    run_.closest = open;
  }
  score.bounded = goal_->within_limits && score.feasible() && !hold_within_limits(score);
  if (score.bounded) return score;
  if (score.feasible()) run_.range.include(score.values);
  Archive& front = run_.front;
  if (!score.feasible() || front.beats(score.values)) return score;
  score.gained = !front.nearly_covers(score.values, threshold_);
  if (score.gained) last_change_ = iteration_;
  score.entered = front.offer(score.values, switching, open, iteration_);
  add_work(200 + 4 * static_cast<double>(front.size()));  // to insert into the sorted front
  if (front.size() / 2 >= goal_->working_front()) front.thin(goal_->working_front());
  return score;
}

bool Search::hold_within_limits(Score& score) {
  const auto beaten = [this](const Outage& added, double /*done*/) {
    Measures bound = scorer_.measures();
    bound.outage += added;
    Values values = goal_->values(bound, scorer_.switching());
    for (int k = 0; k < goal_->size(); ++k) {
      if (counts_outage_hours(goal_->objectives[k])) values[k] /= 1 + bound_margin_;
    }
    return bound_margin_ < kInfinity && run_.front.beats(values);
  };
  if (beaten({}, 0)) return false;
  const bool exact = scorer_.add_restorations(subareas_, beaten);
  const Values held = scorer_.values();
  for (int k = 0; k < goal_->size(); ++k) score.added[k] = held[k] - score.values[k];
  score.values = held;
  return exact;
}

void Search::confirm(Archive& front) {
  Archive confirmed(goal_->size());
  const bool all = visit_in_time(front, [&](const Point& point) {
    scorer_.evaluate_forest(point.open, 0);  // the point's own count has the spare edges already
    scorer_.add_restorations();
    confirmed.offer(goal_->values(scorer_.measures(), point.switching), point.switching, point.open,
                    point.iteration);
  });
  if (front.thinned() || !all) confirmed.mark_thinned();
  front = std::move(confirmed);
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

void Search::absorb(const Run& helper) {
  for (const Point& point : helper.front.points()) {
    run_.front.offer(point.values, point.switching, point.open, iteration_);
    run_.range.include(point.values);
  }
  if (helper.violation < run_.violation) {
    run_.violation = helper.violation;
    run_.closest = helper.closest;
  }
  run_.evaluations += helper.evaluations;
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
  if (goal_->within_limits && subareas_ == Restorer::Subareas::kAssumed) {
    confirm(run_.front);
    confirm(run_.initial);
  }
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
