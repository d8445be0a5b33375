#include "search/local/descent.hpp"

#include <algorithm>
#include <cmath>

namespace reconf {

Descent::Descent(Search& search, RankedForest& ranked, Estimator& estimator, ParetoSearch& pareto,
                 const DescentParams& params)
    : params_(params),
      search_(search),
      ranked_(ranked),
      forest_(ranked.forest()),
      estimator_(estimator),
      pareto_(pareto),
      awake_(forest_) {}

double Descent::cost(const Values& values) const {
  double sum = 0;
  for (int k = 0; k < kMaxObjectives; ++k) sum += weights_[k] * values[k];
  return sum;
}

void Descent::set_weights(const Values& weights) {
  double sum = 0;
  for (int k = 0; k < search_.goal().size(); ++k) sum += weights[k] / pareto_.per_scale()[k];
  for (int k = 0; k < search_.goal().size(); ++k) weights_[k] = weights[k] / sum;
}

void Descent::choose_weights() {
  Values weights{};
  for (int k = 0; k < search_.goal().size(); ++k) {
    const double draw = search_.random().uniform();  // squared, to favour the ends of the front
    weights[k] = (draw * draw + params_.min_weight) * pareto_.per_scale()[k];
  }
  set_weights(weights);
}

void Descent::exchange(const Loop& loop, int place) {
  const RankedForest::Ties crossing = ranked_.crossing(loop);
  touched_ |= crossing;
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    if (slot != loop.slot && crossing[RankedForest::bit(slot)]) awake_.wake(slot);
  }
  estimate_ = estimator_.after(estimate_, ranked_.change(loop, place),
                               ranked_.loss_change(place).error_scale);
  ranked_.exchange(loop, place);
  search_.add_work(2 * forest_.slots());
}

bool Descent::improve(int slot, bool checked) {
  const Loop& loop = ranked_.rank(slot);
  Sums weights;
  for (int k = 0; k < search_.goal().size(); ++k)
    weights.add(weights_[k], estimator_.weights(estimate_, k));
  const auto gain = [&](int place) {
    const double change = weights.dot(ranked_.change(loop, place));
    const bool gains = change < -params_.min_gain && search_.allows(forest_, loop, place);
    return gains ? std::optional(change) : std::nullopt;
  };
  search_.add_work(6 * loop.size());
  if (!checked) {
    const int place = best_exchange(forest_, loop, gain).second;
    if (place < 0) return false;
    exchange(loop, place);
    if (evaluate_on_the_way_ && pareto_.priority(estimator_.after_descent(estimate_)) < 0)
      pareto_.visit();
    return true;
  }
  list_exchanges(forest_, loop, gains_, gain);
  for (const auto& [change, place] : gains_) {
    if (search_.halted()) break;
    const Score score = search_.score_exchange(forest_, loop, place);
    if (!score.feasible() || cost(score.values) >= cost(estimate_.values)) continue;
    exchange(loop, place);
    estimate_ = Estimate::of(score);
    pareto_.visit();
    return true;
  }
  return false;
}

void Descent::descend(bool checked) {
  awake_.descend(search_.random(), params_.max_moves + params_.max_moves_per_tie * forest_.slots(),
                 [&](int slot) { return !search_.halted() && improve(slot, checked); });
}

void Descent::kick() {
  Random& random = search_.random();
  touched_.set();
  const int kicks = params_.kick.draw(random);
  for (int k = 0; k < kicks; ++k) {
    slots_.clear();
    for (int slot = 0; slot < forest_.slots(); ++slot) {
      if (forest_.can_close(slot) && touched_[RankedForest::bit(slot)]) slots_.push_back(slot);
    }
    if (slots_.empty()) return;
    if (k == 0) touched_.reset();
    const Loop& loop = ranked_.rank(random.pick(slots_));
    const int place = search_.random_place(forest_, loop);
    if (place >= 0) exchange(loop, place);
  }
}

bool Descent::evaluate_end() {
  const double behind = pareto_.priority(estimator_.after_descent(estimate_));
  if (behind > std::max(params_.evaluate_within, pareto_.radius())) return true;
  const auto score = pareto_.visit(search_.goal().size() > 1 ? params_.expand_within : 0);
  if (!score) return true;
  if (score->feasible()) estimate_ = Estimate::of(*score);
  return score->feasible();
}

void Descent::start_at(const OpenEdges& open, const Score& score) {
  const auto descend_from_start = [&](bool checked) {
    ranked_.go_to(open);
    estimate_ = Estimate::of(score);
    awake_.wake_range(0, forest_.slots());
    descend(checked);
  };
  descend_from_start(false);
  // The estimates know nothing of limits: if the end breaks one, go again, checking each step.
  if (!evaluate_end() && score.feasible()) descend_from_start(true);
}

void Descent::descend_in_all_directions(const Score& score) {
  constexpr double kDominantWeight = 1e3;  // the others then only break ties
  const OpenEdges open = forest_.open();
  const int objectives = search_.goal().size();
  for (int turn = 0; turn < 3 * objectives - 2; ++turn) {
    pareto_.rescale();
    choose_weights();
    if (turn < objectives) weights_[turn] = kDominantWeight * pareto_.per_scale()[turn];
    start_at(open, score);
  }
}

bool Descent::aim_at_end() {
  const Goal& goal = search_.goal();
  const int end = search_.random().below(goal.size());
  if (goal.objectives[end] == Objective::kLosses || !search_.random().chance(params_.chance_of_end))
    return false;
  Values weights{};
  for (int k = 0; k < goal.size(); ++k)
    weights[k] = (k == end ? 1 : params_.min_weight) * pareto_.per_scale()[k];
  set_weights(weights);
  return true;
}

const Point& Descent::choose_start() {
  Random& random = search_.random();
  const std::vector<Point>& points = search_.front().points();
  const int at = random.below(points.size());
  const bool to_end = favours_ends_ && aim_at_end();
  if (!to_end && search_.goal().size() == 2 && points.size() > 2 &&
      random.chance(params_.chance_of_local_weights)) {
    // Weigh as the front trades off around this point, over a stretch of any length.
    const int half = 1 + random.below(1 + (points.size() >> (2 + random.below(8))));
    const Values& a = points[std::max(at - half, 0)].values;
    const Values& b = points[std::min<std::size_t>(at + half, points.size() - 1)].values;
    set_weights({a[1] - b[1], b[0] - a[0]});
    return points[at];
  }
  if (!to_end) choose_weights();
  if (random.chance(params_.chance_of_random_start)) return points[at];
  search_.add_work(4 * static_cast<double>(points.size()));
  return *std::ranges::min_element(points, {},
                                   [&](const Point& each) { return cost(each.values); });
}

void Descent::restart_until(double until, bool evaluate_on_the_way) {
  evaluate_on_the_way_ = evaluate_on_the_way;
  while (search_.work() < until && !search_.halted()) {
    const Point point = choose_start();
    const Score score = search_.score(point);
    if (search_.random().chance(params_.chance_of_full_descent)) {
      start_at(point.open, score);
    } else {
      ranked_.go_to(point.open);
      estimate_ = Estimate::of(score);
    }
    walk();
  }
}

void Descent::walk() {
  OpenEdges held = forest_.open();
  Estimate held_estimate = estimate_;
  const double tolerance = params_.max_setback * search_.random().uniform();
  for (int kicks = 0; kicks < params_.kicks_per_walk && !search_.halted(); ++kicks) {
    const std::uint64_t before = forest_.key();
    // The kicked ties move last, or they would just move back.
    kick();
    descend(false);
    for (int slot = 0; slot < forest_.slots(); ++slot) {
      if (forest_.open()[slot] != held[slot]) awake_.wake(slot);
    }
    descend(false);
    if (forest_.key() != before && evaluate_end() &&
        cost(estimate_.values) < cost(held_estimate.values) + tolerance) {
      held_estimate = estimate_;
    } else {
      ranked_.go_to(held);
      estimate_ = held_estimate;
    }
    held = forest_.open();
  }
}

}  // namespace reconf
