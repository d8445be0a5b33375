#include "search/search.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

namespace reconf {

Search::Search(const Model& model, const Goal& goal, std::uint64_t seed, const Allowance& allowance,
               unsigned memory_bits)
    : model_(&model),
      goal_(&goal),
      allowance_(allowance),
      random_(seed),
      memory_bits_(memory_bits),
      scorer_(model, goal, memory_bits),
      run_(goal.size()),
      started_s_(now_s()) {}

Score Search::score(const OpenEdges& open, int switching) {
  Score score = rate(scorer_, open, switching);
  admit(open, score);
  return score;
}

void Search::score_all(std::span<Trial> trials) {
  in_two_lanes(trials.size(), [&](Scorer& scorer, std::size_t k) {
    trials[k].score = rate(scorer, trials[k].open, trials[k].switching);
  });
  for (Trial& trial : trials) admit(trial.open, trial.score);
}

void Search::in_two_lanes(std::size_t count,
                          const std::function<void(Scorer&, std::size_t)>& task) {
  if (pool_ == nullptr || count < 2) {
    for (std::size_t k = 0; k < count; ++k) task(scorer_, k);
    return;
  }
  if (!second_) second_.emplace(*model_, *goal_, memory_bits_);
  ThreadPool pool(pool_->threads());  // which Ctrl-C does not stop between the lanes
  pool.run(2, [&](std::size_t lane, int /*worker*/) {
    for (std::size_t k = lane; k < count; k += 2) task(lane == 0 ? scorer_ : *second_, k);
  });
}

Score Search::rate(Scorer& scorer, const OpenEdges& open, int switching) const {
  scorer.evaluate_forest(open, switching);
  Score score{scorer.values(), scorer.measures().violation, scorer.measures().losses,
              scorer.switching()};
  // Only operations on spare edges can take it past the limit unseen. That outweighs any violation.
  constexpr double kTooManyOperations = 1e18;
  if (score.switching > goal_->max_switching) score.violation += kTooManyOperations;
  score.bounded = goal_->within_limits && score.feasible() && !hold_within_limits(scorer, score);
  return score;
}

void Search::admit(const OpenEdges& open, Score& score) {
  ++run_.evaluations;
  if (goal_->within_limits && open_from_ >= 0) report_open_ended(0, usual_work_);
  if (score.violation < run_.violation) {
    run_.violation = score.violation;
    run_.closest = open;
  }
  if (score.bounded || !score.feasible()) return;
  run_.range.include(score.values);
  Archive& front = run_.front;
  if (front.beats(score.values)) return;
  score.gained = !front.nearly_covers(score.values, threshold_);
  if (score.gained) last_change_ = iteration_;
  score.entered = front.offer(score.values, score.switching, open, iteration_);
  add_work(200 + 4 * static_cast<double>(front.size()));  // to insert into the sorted front
  if (front.size() / 2 >= goal_->working_front()) front.thin(goal_->working_front());
}

bool Search::hold_within_limits(Scorer& scorer, Score& score) const {
  const auto beaten = [&](const Outage& added, double /*done*/) {
    if (run_.front.empty()) return false;
    if (allowance_.control->cancelled()) return true;
    if (bound_margin_ == kInfinity) return false;
    Measures bound = scorer.measures();
    bound.outage += added;
    Values values = goal_->values(bound, scorer.switching());
    for (int k = 0; k < goal_->size(); ++k) {
      if (counts_outage_hours(goal_->objectives[k])) values[k] /= 1 + bound_margin_;
    }
    return run_.front.beats(values);
  };
  if (beaten({}, 0)) return false;
  const bool exact = scorer.add_restorations(subareas_, beaten);
  const Values held = scorer.values();
  for (int k = 0; k < goal_->size(); ++k) score.added[k] = held[k] - score.values[k];
  score.values = held;
  return exact;
}

void Search::confirm(Archive& front) {
  // Once it is halted, a few points that are spread along the front get a little longer.
  constexpr double kAfterCancelS = 0.3;
  std::vector<const Point*> points;
  points.reserve(front.size());
  for (const int k : spread_first(front.values(), front.objectives(), kPointsAfterDeadline)) {
    points.push_back(&front.points()[k]);
  }
  std::vector<std::optional<Values>> values(points.size());
  const double step = (1 - reported_) / static_cast<double>(points.size());
  const double give_up_s = allowance_.control->cancelled() ? now_s() + kAfterCancelS : 0;
  const auto given_up = [&](const Outage& /*added*/, double /*done*/) {
    return allowance_.control->cancelled() && now_s() > give_up_s;
  };
  std::mutex mutex;
  in_two_lanes(points.size(), [&](Scorer& scorer, std::size_t k) {
    if (k >= kPointsAfterDeadline && halted()) return;
    scorer.evaluate_forest(points[k]->open, 0);  // its own count has the spare edges already
    const Restorer::Enough enough = k == 0 ? Restorer::Enough() : given_up;  // one point is kept
    if (!scorer.add_restorations(Restorer::Subareas::kConfirmed, enough)) return;
    values[k] = goal_->values(scorer.measures(), points[k]->switching);
    const std::scoped_lock lock(mutex);
    report(reported_ + step);
  });
  Archive confirmed(goal_->size());
  if (front.thinned()) confirmed.mark_thinned();
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (const std::optional<Values>& own = values[k]) {
      confirmed.offer(*own, points[k]->switching, points[k]->open, points[k]->iteration);
    } else {
      confirmed.mark_thinned();
    }
  }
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

void Search::report_open_ended(double done, double usual_work) {
  constexpr double kShare = 0.45;  // of each of the two; the rest is for confirming the front
  if_ended_ = std::clamp(done, if_ended_, 1.0);
  if (open_from_ < 0) open_from_ = reported_;
  usual_work_ = usual_work;
  report(open_from_ + (1 - open_from_) * kShare * (if_ended_ + work() / (work() + usual_work)));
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
