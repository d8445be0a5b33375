#include "search/weighted/anchors.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/order.hpp"

namespace reconf {

Anchors::Anchors(ImproverPool& improvers, const Allowance& allowance, const AnchorParams& params)
    : params_(params),
      improvers_(improvers),
      allowance_(allowance),
      objectives_(improvers.search.goal().size()) {
  find_ends();
  spread();
}

void Anchors::set_weights(Anchor& anchor, const Values& typical) const {
  double sum = 0;
  for (int k = 0; k < objectives_; ++k)
    sum += anchor.direction[k] * std::max(typical[k] / unit_[k], 1.0);
  Values times{};
  for (int k = 0; k < objectives_; ++k) times[k] = anchor.direction[k] / unit_[k] / sum;
  anchor.weights = improvers_.weights_for(times);
}

template <class Job>
void Anchors::improve_each(Job job) {
  std::vector<Anchor> next = anchors_;
  const std::uint64_t seed = improvers_.search.random().next();
  const auto improve = [&](std::size_t task, Improver& improver, const Allowance& turn) {
    // The last goes first: it is an end, which takes long.
    const std::size_t k = (task == 0 ? anchors_.size() : task) - 1;
    improver.start(anchors_[k].open, anchors_[k].weights, seed + k, turn);
    job(improver, anchors_[k]);
    next[k].open = improver.scored().forest().open();
    next[k].sums = improver.scored().sums();
  };
  improvers_.run(anchors_.size(), allowance_, improve);
  anchors_ = std::move(next);
}

void Anchors::find_ends() {
  const std::vector<Point>& starts = improvers_.search.front().points();
  const Values typical = starts.front().values;
  for (int k = 0; k < objectives_; ++k) unit_[k] = typical[k] > 0 ? typical[k] : 1;
  for (int k = 0; k < objectives_; ++k) {
    Anchor& anchor = anchors_.emplace_back();
    anchor.direction.fill(params_.tie_break);
    anchor.direction[k] = 1;
    anchor.open =
        std::ranges::min_element(starts, {}, [&](const Point& p) { return p.values[k]; })->open;
    set_weights(anchor, typical);
  }
  improve_each([](Improver& improver, const Anchor&) { improver.descend(0); });
}

void Anchors::spread() {
  Bounds bounds;
  for (const Anchor& end : anchors_) bounds.include(improvers_.values_of(end.sums));
  for (int k = 0; k < objectives_; ++k) {
    const double extent =
        std::max(bounds.high[k] - bounds.low[k], params_.min_extent * bounds.high[k]);
    // A front is drawn to its extent, but read in per cent of its values: this is between the two.
    if (extent > 0) unit_[k] = std::sqrt(extent * std::max(extent, bounds.low[k]));
  }
  const int count = params_.count[objectives_];
  for (int added = 1; std::ssize(anchors_) < count; ++added) {
    Anchor anchor = anchors_.front();
    if (objectives_ == 2) {  // at even angles
      const double angle = std::numbers::pi / 2 * added / (count - 1);
      anchor.direction = {std::cos(angle), std::sin(angle)};
    } else {  // at random, and squared to favour the edges of the front
      for (double& weight : anchor.direction)
        weight = std::pow(improvers_.search.random().uniform(), 2) + params_.min_weight;
    }
    anchors_.push_back(std::move(anchor));
  }
  if (objectives_ == 2) std::rotate(anchors_.begin() + 1, anchors_.begin() + 2, anchors_.end());
  for (Anchor& anchor : anchors_) {
    double length = 0;
    for (int k = 0; k < objectives_; ++k) length = std::hypot(length, anchor.direction[k]);
    for (double& weight : anchor.direction) weight /= length;
    set_weights(anchor, bounds.low);
  }
  for (Anchor& anchor : anchors_) {
    const auto apart = [&](int other) {
      const auto places = std::abs(&anchors_[other] - &anchor);
      if (places == 0) return kInfinity;
      if (objectives_ == 2 && places == params_.far_neighbour) return -1.0;
      double closeness = 0;
      for (int k = 0; k < objectives_; ++k)
        closeness += anchor.direction[k] * anchors_[other].direction[k];
      return -closeness;
    };
    anchor.neighbours = rising_order(count, apart);
    anchor.neighbours.resize(params_.neighbours[objectives_]);
  }
}

double Anchors::run_round(double kicks_per_tie, double error) {
  const auto mean_cost = [&] {
    double sum = 0;
    for (const Anchor& anchor : anchors_) sum += anchor.weights.dot(anchor.sums);
    return sum / static_cast<double>(anchors_.size());
  };
  const double before = mean_cost();
  const auto kicks = std::min(
      params_.max_kicks,
      static_cast<int>(std::ceil(kicks_per_tie * static_cast<double>(anchors_[0].open.size()))));
  improve_each([&](Improver& improver, const Anchor& anchor) {
    for (const int neighbour : anchor.neighbours) improver.adopt_from(anchors_[neighbour].open);
    improver.descend(error);
    const bool is_end =
        objectives_ > 1 && std::ranges::max(anchor.direction) > 1 - params_.tie_break;
    if (kicks > 0) improver.kick(is_end ? params_.end_kick_factor * kicks : kicks);
  });
  return before - mean_cost();
}

std::vector<std::pair<const Anchor*, const Anchor*>> Anchors::stretches() const {
  std::vector<std::pair<const Anchor*, const Anchor*>> found;
  for (std::size_t k = 0; k < anchors_.size(); ++k) {
    const Anchor& own = anchors_[k];
    if (objectives_ <= 2) {
      const bool alone = objectives_ == 1 || k + 1 == anchors_.size();
      found.emplace_back(&own, alone ? &own : &anchors_[k + 1]);
    }
    for (int n = 0; objectives_ > 2 && n < objectives_; ++n) {
      found.emplace_back(&own, &anchors_[own.neighbours[n]]);
    }
  }
  return found;
}

}  // namespace reconf
