#include "search/local/pareto_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pareto/crowding.hpp"

namespace reconf {
namespace {

constexpr double kFirstRadius = 1e-5;
constexpr double kLastRadius = 1e3;
constexpr double kRadiusGrowth = 2.5;
constexpr double kTilt = 0.02;     // so that matching the front in one objective is not enough
constexpr double kPenalty = 0.05;  // for each unit of violation: ways may lead through it
constexpr std::size_t kMostQueued = 200'000;

}  // namespace

ParetoSearch::ParetoSearch(Search& search, RankedForest& ranked, Estimator& estimator)
    : search_(search), ranked_(ranked), estimator_(estimator), radius_(kFirstRadius) {
  rescale();
}

void ParetoSearch::rescale() {
  const Bounds bounds(search_.front().values());
  for (int k = 0; k < search_.goal().size(); ++k) {
    const double extent = std::max(bounds.high[k] - bounds.low[k], 0.05 * bounds.high[k]);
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
  return std::fmin(gap.distance + kTilt * behind, 1e300);
}

double ParetoSearch::priority(const Candidate& candidate) const {
  const double own = priority(estimator_.optimistic(candidate.estimate, candidate.exchange));
  return candidate.penalty > 0 ? std::max(own, 0.0) + candidate.penalty : own;
}

void ParetoSearch::unpack(const Candidate& candidate, OpenEdges& open) const {
  const auto slots = static_cast<std::ptrdiff_t>(ranked_.forest().slots());
  open.assign(bases_.begin() + candidate.base * slots,
              bases_.begin() + (candidate.base + 1) * slots);
  if (candidate.slot >= 0) open[candidate.slot] = candidate.opened;
}

int ParetoSearch::store(const OpenEdges& open) {
  bases_.insert(bases_.end(), open.begin(), open.end());
  return base_count_++;
}

Score ParetoSearch::evaluate(Candidate& candidate) {
  unpack(candidate, open_);
  const Archive& front = search_.front();
  const Score score = search_.score(open_, candidate.switching);
  // A thinned front gains points for ever; only those that fill a gap in it count.
  if (score.entered) {
    const double resolution = 1 / static_cast<double>(search_.goal().working_front());
    if (!front.thinned() || candidate.priority < -resolution) gained_at_ = search_.work();
  }
  estimator_.learn(candidate.estimate, candidate.exchange, score);
  candidate.estimate = Estimate::of(score);
  candidate.penalty = score.violation * kPenalty;
  candidate.exact = true;
  return score;
}

std::optional<Score> ParetoSearch::visit(double expand_within) {
  const Forest& forest = ranked_.forest();
  if (!seen_.insert(forest.key())) return std::nullopt;
  Candidate candidate{0,    0, {}, forest.key(), 0, store(forest.open()), -1, 0, forest.switching(),
                      false};
  const Score score = evaluate(candidate);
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
      widen_radius();
      continue;
    }
    if (queue_.size() > kMostQueued) prune();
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
      const Score score = evaluate(candidate);
      if (score.entered) {
        expand(candidate);
      } else if (std::isfinite(score.losses)) {
        candidate.priority = priority(candidate);
        push(candidate);
      }
    }
  }
}

void ParetoSearch::expand(Candidate candidate) {
  unpack(candidate, open_);
  ranked_.go_to(open_);
  const Forest& forest = ranked_.forest();
  parked_.push_back(candidate);
  const int base = store(forest.open());
  const int objectives = search_.goal().size();
  const double lookup_work = objectives <= 2 ? 60 : 2 * static_cast<double>(search_.front().size());
  // The front covers a feasible configuration, so most exchanges are ruled out without a look.
  const double behind = search_.front().gap(candidate.estimate.values, per_scale_).distance;
  const double room = candidate.penalty > 0 ? kInfinity : radius_ - std::max(behind, 0.0);

  for (int slot = 0; slot < forest.slots() && !search_.halted(); ++slot) {
    if (!forest.can_close(slot)) continue;
    const Loop& loop = ranked_.rank(slot);
    std::uint64_t loop_name = 0;
    search_.add_work(12 * loop.size());
    for (int place = 0; place < loop.size(); ++place) {
      if (!search_.allows(forest, loop, place)) continue;
      const Values change = estimator_.change(candidate.estimate, loop, place);
      const Estimate estimate = estimator_.after(candidate.estimate, change, place);
      const Values optimistic = estimator_.optimistic(estimate);
      double least = kInfinity;
      for (int k = 0; k < objectives; ++k) {
        least = std::min(least, (optimistic[k] - candidate.estimate.values[k]) * per_scale_[k]);
      }
      if (!(least <= room)) continue;
      if (loop_name == 0) loop_name = Estimator::name(loop);
      Candidate next{0,
                     candidate.penalty,
                     estimate,
                     forest.key_after(loop, place),
                     Estimator::name(loop_name, loop.edge(place), estimate.error_scale),
                     base,
                     slot,
                     loop.edge(place),
                     forest.switching_after(loop, place),
                     false};
      search_.add_work(lookup_work);
      next.priority = priority(next);
      if (next.priority <= radius_ && !seen_.contains(next.key)) push(next);
    }
  }
}

void ParetoSearch::prune() {
  std::erase_if(queue_,
                [&](const Candidate& each) { return !each.exact && seen_.contains(each.key); });
  for (Candidate& candidate : queue_) candidate.priority = priority(candidate);
  search_.add_work(150 * static_cast<double>(queue_.size()));
  if (queue_.size() > kMostQueued / 4) {
    std::ranges::stable_sort(queue_, {}, &Candidate::priority);
    const auto cut = queue_.begin() + kMostQueued / 4;
    radius_ = std::min(radius_, cut->priority);
    std::copy_if(cut, queue_.end(), std::back_inserter(parked_),
                 [](const Candidate& each) { return each.exact; });
    queue_.erase(cut, queue_.end());
  }
  std::make_heap(queue_.begin(), queue_.end());
}

void ParetoSearch::widen_radius() {
  rescale();
  exhausted_ = radius_ > kLastRadius;
  radius_ = std::max(radius_ * kRadiusGrowth, kFirstRadius);
  search_.add_work(1000 + 50 * static_cast<double>(parked_.size()));
  for (Candidate& candidate : std::exchange(parked_, {})) {
    candidate.priority = priority(candidate);
    push(candidate);
  }
}

}  // namespace reconf
