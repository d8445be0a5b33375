#include "search/local/pareto_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pareto/crowding.hpp"

namespace reconf {
namespace {

constexpr double kFloatNoise = 1e-6;  // of a ranking's scale

}  // namespace

ParetoSearch::ParetoSearch(Search& search, RankedForest& ranked, Estimator& estimator,
                           const ParetoParams& params)
    : params_(params),
      search_(search),
      ranked_(ranked),
      estimator_(estimator),
      lists_(ranked, search.other_work()),
      added_(search),
      radius_(params_.first_radius) {
  rescale();
}

void ParetoSearch::rescale() {
  const Bounds bounds(search_.front().values());
  for (int k = 0; k < search_.goal().size(); ++k) {
    const double extent =
        std::max(bounds.high[k] - bounds.low[k], params_.min_extent * bounds.high[k]);
    per_scale_[k] = extent > 0 ? 1 / extent : 1;
  }
}

double ParetoSearch::priority(const Values& values) const {
  const Archive& front = search_.front();
  const Archive::Gap gap = front.gap(values, per_scale_);
  if (gap.distance < -1e-12) return gap.distance;
  double behind = 0;
  for (int k = 0; k < front.objectives(); ++k) {
    behind += (values[k] - front.values()[gap.nearest][k]) * per_scale_[k];
  }
  return std::fmin(gap.distance + params_.lag_weight * behind, 1e300);
}

double ParetoSearch::priority(const Candidate& candidate) const {
  Values values = estimator_.optimistic(candidate.estimate, candidate.exchange);
  if (candidate.added > 0 && !candidate.exact) {
    if (const auto change = added_.change(candidate.closed, candidate.opened)) {
      const Estimate& estimate = candidate.estimate;
      const double least = (*change - params_.added_drift * std::abs(*change)) / candidate.added;
      for (int k = 0; k < search_.goal().size(); ++k) {
        if (!counts_outage_hours(search_.goal().objectives[k])) continue;
        values[k] *= 1 + least * estimate.added_share +
                     (1 - params_.relief_if_learnt) * estimator_.relief(estimate, k);
      }
    }
  }
  const double own = priority(values);
  return candidate.penalty > 0 ? std::max(own, 0.0) + candidate.penalty : own;
}

void ParetoSearch::unpack(const Candidate& candidate, OpenEdges& open) const {
  const auto slots = static_cast<std::ptrdiff_t>(ranked_.forest().slots());
  open.assign(bases_.begin() + candidate.base * slots,
              bases_.begin() + (candidate.base + 1) * slots);
  if (candidate.closed >= 0) *std::ranges::find(open, candidate.closed) = candidate.opened;
}

int ParetoSearch::store(const OpenEdges& open) {
  bases_.insert(bases_.end(), open.begin(), open.end());
  return base_count_++;
}

void ParetoSearch::take_score(Candidate& candidate, const Score& score) {
  const Archive& front = search_.front();
  // A thinned front gains points for ever; only those that fill a gap in it count.
  if (score.entered) {
    ++entered_since_drawn_;
    const double resolution = 1 / static_cast<double>(search_.goal().working_front());
    if (score.gained && (!front.thinned() || candidate.priority < -resolution))
      gained_at_ = search_.work();
  }
  estimator_.learn(candidate.estimate, candidate.exchange, score);
  added_.learn(candidate.added, candidate.closed, candidate.opened, score);
  candidate.added =
      score.feasible() && !score.bounded ? AddedOutage::of(score) : AddedOutage::kUnknown;
  candidate.estimate = Estimate::of(score);
  candidate.penalty = score.violation * params_.violation_penalty;
  const bool is_twin = score.feasible() && !score.entered && !front.beats(score.values);
  if (score.bounded) candidate.penalty = params_.bound_penalty;
  if (is_twin) candidate.penalty = params_.twin_radius;
  candidate.exact = true;
}

void ParetoSearch::evaluate_batch() {
  trials_.resize(batch_.size());
  for (std::size_t k = 0; k < batch_.size(); ++k) {
    unpack(batch_[k], trials_[k].open);
    trials_[k].switching = batch_[k].switching;
  }
  search_.score_all(trials_);
  for (std::size_t k = 0; k < batch_.size(); ++k) {
    Candidate& candidate = batch_[k];
    const Score& score = trials_[k].score;
    take_score(candidate, score);
    if (score.entered && candidate.closed >= 0) {
      expand(candidate);
    } else if (std::isfinite(score.losses)) {
      candidate.priority = priority(candidate);
      push(candidate);
    }
  }
  batch_.clear();
}

void ParetoSearch::visit_all(std::span<const Point> points) {
  const Forest& forest = ranked_.forest();
  for (const Point& point : points) {
    if (search_.halted()) break;
    ranked_.go_to(point.open);
    if (!seen_.insert(forest.key())) continue;
    batch_.push_back(
        {0, 0, {}, forest.key(), 0, store(forest.open()), -1, -1, forest.switching(), false});
    if (batch_.size() == search_.batch_size()) evaluate_batch();
  }
  evaluate_batch();
}

std::optional<Score> ParetoSearch::visit(double expand_within) {
  const Forest& forest = ranked_.forest();
  if (!seen_.insert(forest.key())) return std::nullopt;
  Candidate candidate{
      0, 0, {}, forest.key(), 0, store(forest.open()), -1, -1, forest.switching(), false};
  const Score score = search_.score(forest);
  take_score(candidate, score);
  if (std::isinf(score.losses)) return score;
  candidate.priority = priority(candidate);
  if (candidate.priority <= expand_within) {
    expand(candidate);
  } else {
    push(candidate);
  }
  return score;
}

void ParetoSearch::push(const Candidate& candidate) {
  if (candidate.priority > radius_ && candidate.exact) {
    parked_.push_back(candidate);
    return;
  }
  queue_.push_back(candidate);
  std::push_heap(queue_.begin(), queue_.end());
  search_.add_work(100);
}

void ParetoSearch::explore(double until) {
  while (search_.work() < until && !search_.halted() && !exhausted_) {
    if (queue_.empty()) {
      batch_.empty() ? widen_radius() : evaluate_batch();
      continue;
    }
    if (queue_.size() > params_.max_queued) prune();
    std::pop_heap(queue_.begin(), queue_.end());
    Candidate candidate = queue_.back();
    queue_.pop_back();
    search_.add_work(200);
    if (!candidate.exact && seen_.contains(candidate.key)) continue;

    // The front has moved since this was queued.
    candidate.priority = priority(candidate);
    if (candidate.priority > radius_ && !candidate.exact) continue;
    if (candidate.priority > radius_ ||
        (!queue_.empty() && candidate.priority > std::max(queue_[0].priority, 0.0))) {
      push(candidate);
    } else if (candidate.exact) {
      expand(candidate);
    } else {
      seen_.insert(candidate.key);
      batch_.push_back(candidate);
      if (batch_.size() == search_.batch_size()) evaluate_batch();
    }
  }
  evaluate_batch();
}

/// Exchanges that differ only by buses without load or faults give one point. Of those it prefers
/// what the front does: the fewest operations, then the lowest edge.
bool ParetoSearch::has_better_twin(std::span<const Exchange> list, std::ptrdiff_t own,
                                   double rounding) const {
  const auto preference = [&](std::ptrdiff_t at) {
    return std::pair(list[at].change.switching, list[at].opened);
  };
  for (const int direction : {-1, 1}) {
    for (auto at = own + direction; at >= 0 && at < std::ssize(list); at += direction) {
      Sums apart = list[at].change;
      apart.add(-1, list[own].change);
      const bool same = list[at].loop == list[own].loop &&
                        std::abs(apart.losses) <= kFloatNoise * list[own].error_scale + rounding &&
                        std::abs(apart.outage.ens) <= rounding &&
                        std::abs(apart.outage.saidi) + std::abs(apart.outage.saifi) < 1e-12;
      if (!same) break;
      if (preference(at) < preference(own)) return true;
    }
  }
  return false;
}

void ParetoSearch::consider(const Candidate& from, int base, const Exchange& exchange) {
  const Estimate estimate = estimator_.after(from.estimate, exchange.change, exchange.error_scale);
  Candidate next{.priority = 0,
                 .penalty = from.penalty,
                 .estimate = estimate,
                 .key = from.key ^ mix(exchange.closed) ^ mix(exchange.opened),
                 .exchange = Estimator::name(exchange.loop, exchange.opened, estimate.error_scale),
                 .base = base,
                 .closed = exchange.closed,
                 .opened = exchange.opened,
                 .switching = from.switching + static_cast<int>(exchange.change.switching),
                 .exact = false,
                 .added = from.added};
  if (next.switching > search_.goal().max_switching || seen_.contains(next.key)) return;
  const auto points = static_cast<double>(search_.front().size());
  search_.add_work(search_.goal().size() <= 2 ? 60 : 2 * points);
  next.priority = priority(next);
  if (next.priority <= radius_) push(next);
}

void ParetoSearch::expand(Candidate candidate) {
  unpack(candidate, open_);
  parked_.push_back(candidate);
  const int base = store(open_);
  const int objectives = search_.goal().size();
  const Estimate& from = candidate.estimate;
  if (objectives == 2 &&
      entered_since_drawn_ > search_.front().size() / params_.points_per_redraw) {
    staircase_.draw(search_.front().values());
    search_.add_work(3000);
    entered_since_drawn_ = 0;
  }

  // Most exchanges are ruled out by the best that they could give, without a look at the front:
  // the staircase beats them, or else this configuration does, which the front covers if feasible.
  const double behind = std::max(search_.front().gap(from.values, per_scale_).distance, 0.0);
  std::array<Sums, kMaxObjectives> weights;
  Values start{};  // less the radius
  Values covered{};
  for (int k = 0; k < objectives; ++k) {
    weights[k] = estimator_.weights(from, k);
    start[k] = from.values[k] * (1 - estimator_.relief(from, k)) - radius_ / per_scale_[k];
    covered[k] = candidate.penalty > 0 ? kInfinity : from.values[k] - behind / per_scale_[k];
  }
  const auto ruled_out = [&](const Exchange& exchange) {
    Sums best = exchange.change;
    best.losses -= estimator_.worst_error() * exchange.error_scale;
    const auto value = [&](int k) { return start[k] + weights[k].dot(best); };
    if (objectives == 2) return staircase_.beats(value(0), value(1));
    for (int k = 0; k < objectives; ++k) {
      if (value(k) <= covered[k]) return false;
    }
    return true;
  };

  const double rounding = (kSame - 1) * std::ranges::max(from.values);
  lists_.look_at(open_);
  for (int block = 0; block < lists_.blocks() && !search_.halted(); ++block) {
    const auto list = lists_.of_block(block);
    search_.add_work(30 + 3 * static_cast<double>(list.size()));
    for (std::ptrdiff_t at = 0; at < std::ssize(list); ++at) {
      if (ruled_out(list[at]) || list[at].opened == list[at].closed) continue;
      if (radius_ < params_.twin_radius && has_better_twin(list, at, rounding)) continue;
      consider(candidate, base, list[at]);
    }
  }
}

void ParetoSearch::prune() {
  std::erase_if(queue_,
                [&](const Candidate& each) { return !each.exact && seen_.contains(each.key); });
  for (Candidate& candidate : queue_) candidate.priority = priority(candidate);
  search_.add_work(150 * static_cast<double>(queue_.size()));
  if (queue_.size() > params_.max_queued / 4) {
    std::ranges::stable_sort(queue_, {}, &Candidate::priority);
    const auto cut = queue_.begin() + static_cast<std::ptrdiff_t>(params_.max_queued / 4);
    radius_ = std::min(radius_, cut->priority);
    std::copy_if(cut, queue_.end(), std::back_inserter(parked_),
                 [](const Candidate& each) { return each.exact; });
    queue_.erase(cut, queue_.end());
  }
  std::make_heap(queue_.begin(), queue_.end());
}

void ParetoSearch::widen_radius() {
  rescale();
  exhausted_ = radius_ > params_.last_radius;
  radius_ = std::max(radius_ * params_.radius_growth, params_.first_radius);
  search_.add_work(1000 + 50 * static_cast<double>(parked_.size()));
  for (Candidate& candidate : std::exchange(parked_, {})) {
    candidate.priority = priority(candidate);
    push(candidate);
  }
}

}  // namespace reconf
