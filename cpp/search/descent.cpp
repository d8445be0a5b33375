#include "search/descent.hpp"

#include <algorithm>
#include <cmath>

namespace reconf {
namespace {

constexpr int kKicksInAWalk = 30;
constexpr double kWorthALook = 0.02;  // behind the front, in units of its extent

}  // namespace

Descent::Descent(Search& search, Navigator& navigator, Estimator& estimator, Frontier& frontier)
    : search_(search),
      navigator_(navigator),
      forest_(navigator.forest()),
      estimator_(estimator),
      frontier_(frontier),
      is_awake_(forest_.slots()) {}

double Descent::cost(const Values& values) const {
  double sum = 0;
  for (int k = 0; k < kMostObjectives; ++k) sum += weights_[k] * values[k];
  return sum;
}

void Descent::choose_weights() {
  // Squared exponential draws favour the ends of the front, where it is flattest.
  double sum = 0;
  for (int k = 0; k < search_.goal().size(); ++k) {
    const double draw = search_.random().uniform();
    sum += weights_[k] = draw * draw + 1e-3;
  }
  for (int k = 0; k < search_.goal().size(); ++k) weights_[k] *= frontier_.per_scale()[k] / sum;
}

void Descent::wake(int slot) {
  if (is_awake_[slot] || !forest_.can_close(slot)) return;
  is_awake_[slot] = true;
  awake_.push_back(slot);
}

void Descent::make(const Loop& loop, int place) {
  const Navigator::Ties crossing = navigator_.crossing(loop);
  touched_ |= crossing;
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    if (slot != loop.slot && crossing[Navigator::bit(slot)]) wake(slot);
  }
  estimate_ = estimator_.after(estimate_, estimator_.change(estimate_, loop, place), place);
  navigator_.exchange(loop, place);
  search_.add_work(2 * forest_.slots());
}

bool Descent::improve(int slot, bool checked) {
  const Loop& loop = navigator_.rank(slot);
  gains_.clear();
  for (int place = 0; place < loop.size(); ++place) {
    if (!search_.allows(forest_, loop, place)) continue;
    const double change = cost(estimator_.change(estimate_, loop, place));
    if (change < -1e-7) gains_.emplace_back(change, place);
  }
  std::ranges::sort(gains_);
  for (const auto& [change, place] : gains_) {
    if (!checked) {
      make(loop, place);
      return true;
    }
    if (search_.halted()) break;
    trial_ = forest_.open();
    trial_[slot] = loop.edge(place);
    const Score score = search_.score(trial_, forest_.switching_after(loop, place));
    if (!score.feasible() || cost(score.values) >= cost(estimate_.values)) continue;
    make(loop, place);
    estimate_ = Estimate::of(score);
    frontier_.visit();
    return true;
  }
  return false;
}

void Descent::descend(bool checked) {
  // Estimates of some objectives are rough enough to lead round in circles.
  int moves_left = 20 + 5 * forest_.slots();
  while (!awake_.empty()) {
    std::swap(awake_[search_.random().below(awake_.size())], awake_.back());
    const int slot = awake_.back();
    awake_.pop_back();
    is_awake_[slot] = false;
    if (moves_left > 0 && !search_.halted() && improve(slot, checked)) --moves_left;
  }
}

void Descent::kick() {
  Random& random = search_.random();
  touched_.set();
  int kicks = 1 + random.below(3);
  while (random.chance(0.3)) ++kicks;
  for (int k = 0; k < kicks; ++k) {
    slots_.clear();
    for (int slot = 0; slot < forest_.slots(); ++slot) {
      if (forest_.can_close(slot) && touched_[Navigator::bit(slot)]) slots_.push_back(slot);
    }
    if (slots_.empty()) return;
    if (k == 0) touched_.reset();
    const Loop& loop = navigator_.rank(random.pick(slots_));
    const int place = search_.random_place(forest_, loop);
    if (place >= 0) make(loop, place);
  }
}

bool Descent::settle() {
  const double behind = frontier_.priority(estimator_.hope(estimate_));
  if (behind > std::max(kWorthALook, frontier_.reach())) return true;
  const auto score = frontier_.visit();
  if (!score) return true;
  if (score->feasible()) estimate_ = Estimate::of(*score);
  return score->feasible();
}

void Descent::start_at(const OpenEdges& open, const Score& score) {
  navigator_.go_to(open);
  estimate_ = Estimate::of(score);
  for (int slot = 0; slot < forest_.slots(); ++slot) wake(slot);
  descend(false);
  if (settle() || !score.feasible()) return;
  // The estimates know nothing of limits: go again, checking each step.
  navigator_.go_to(open);
  estimate_ = Estimate::of(score);
  for (int slot = 0; slot < forest_.slots(); ++slot) wake(slot);
  descend(true);
}

void Descent::spread(const Score& score) {
  const OpenEdges open = forest_.open();
  const int objectives = search_.goal().size();
  for (int turn = 0; turn < 3 * objectives - 2; ++turn) {
    frontier_.rescale();
    choose_weights();
    if (turn < objectives) weights_[turn] = 1e3 * frontier_.per_scale()[turn];
    start_at(open, score);
  }
}

void Descent::wander(double until) {
  OpenEdges held;
  while (search_.work() < until && !search_.halted()) {
    choose_weights();
    const auto& points = search_.front().points();
    const Point* point = &search_.random().pick(points);
    if (search_.random().chance(0.5)) {
      point =
          &*std::ranges::min_element(points, {}, [&](const Point& p) { return cost(p.values); });
      search_.add_work(4 * static_cast<double>(points.size()));
    }
    held = point->open;
    start_at(held, search_.score(held, point->switching));

    held = forest_.open();
    Estimate held_estimate = estimate_;
    const double tolerance = 0.02 * search_.random().uniform();
    for (int kicks = 0; kicks < kKicksInAWalk && !search_.halted(); ++kicks) {
      const std::uint64_t before = forest_.key();
      kick();
      descend(false);
      for (int slot = 0; slot < forest_.slots(); ++slot) {
        if (forest_.open()[slot] != held[slot]) wake(slot);
      }
      descend(false);
      if (forest_.key() != before && settle() &&
          cost(estimate_.values) < cost(held_estimate.values) + tolerance) {
        held = forest_.open();
        held_estimate = estimate_;
      } else {
        navigator_.go_to(held);
        held = forest_.open();
        estimate_ = held_estimate;
      }
    }
  }
}

}  // namespace reconf
