// Estimates of a goal's objectives after exchanges, with margins for what the ranking gets wrong.
//
// Only the losses need a margin. Their *error* is the amount by which the ranking overestimates
// them, for each unit of its `error_scale` (ranked_forest.hpp). Each evaluation shows the error of
// one exchange. A new exchange gets the worst error seen as its margin, and a known one its own.

#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "search/ranking/ranked_forest.hpp"

namespace reconf {

/// A configuration's values as far as they are known without evaluating it.
struct Estimate {
  Values values{};
  double losses = 0;
  double error_scale = 0;  // summed over the exchanges since the last exact score
  double added_share = 0;  // of its reliability values, the most that limits on back-feed add

  static Estimate of(const Score& score) {
    Estimate estimate{score.values, score.losses, 0};
    for (int k = 0; k < kMaxObjectives; ++k) {
      if (score.added[k] > 0)
        estimate.added_share = std::max(estimate.added_share, score.added[k] / score.values[k]);
    }
    return estimate;
  }
};

/// The margins were chosen by trial. Wider ones cost evaluations, and narrower ones risk points of
/// the front.
struct EstimatorParams {
  /// The worst error that is assumed at first. The error is about the drop in squared voltage, and
  /// this is that of a 5% drop.
  double first_error = 0.1;
  /// The most that the worst error grows to: that of a 30% drop.
  double max_error = 0.5;
  /// The share of itself by which a known exchange's error drifts as the rest of the grid changes.
  double error_drift = 0.2;
  /// The share of the worst error that is kept as a margin even where the known error is zero.
  double min_margin = 0.015;
  /// Over the many exchanges of a descent, errors of both signs add up to this many times less.
  double descent_error_divisor = 10;
  /// An exchange that moves less than this share of the losses leaves the worst error as it is,
  /// since its own is mostly rounding.
  double min_scale_to_learn = 1e-3;
  /// The rankings know nothing of limits on back-feed. An exchange is tried if it would enter the
  /// front by undoing this share of what they add: with none, fronts have gaps.
  double backfeed_relief = 0.1;
};

/// Turns the rankings into estimates of the goal's objectives.
class Estimator {
 public:
  Estimator(const Goal& goal, const EstimatorParams& params) : params_(params), goal_(goal) {
    for (int k = 0; k < goal.size(); ++k) weights_[k] = weights_of(goal.objectives[k], goal.prices);
  }

  /// The weights that turn the rankings into the change of an objective. Voltage and loading tend
  /// to go with the losses.
  [[nodiscard]] Sums weights(const Estimate& from, int k) const {
    if (!is_extreme(goal_.objectives[k])) return weights_[k];
    return {from.losses > 0 ? from.values[k] / from.losses : 0, {}};
  }

  /// The share of an objective that an exchange may save besides what the rankings show.
  [[nodiscard]] double relief(const Estimate& from, int k) const {
    if (!counts_outage_hours(goal_.objectives[k])) return 0;
    return from.added_share * params_.backfeed_relief;
  }
  [[nodiscard]] double worst_error() const { return worst_error_; }

  /// After an exchange with this ranking.
  [[nodiscard]] Estimate after(const Estimate& from, const Sums& change, double error_scale) const {
    Estimate to{from.values, from.losses + change.losses, from.error_scale + error_scale,
                from.added_share};
    for (int k = 0; k < goal_.size(); ++k) to.values[k] += weights(from, k).dot(change);
    return to;
  }

  /// The best that the values may plausibly turn out to be, if nothing is known of the exchange.
  [[nodiscard]] Values optimistic(const Estimate& estimate) const {
    return lowered(estimate, worst_error_);
  }

  /// The same for a named exchange. One that was evaluated before, from another configuration,
  /// will be wrong in much the same way again, and needs far less margin.
  [[nodiscard]] Values optimistic(const Estimate& estimate, std::uint64_t exchange) const {
    const Error& known = errors_[exchange % kRememberedExchanges];
    if (known.exchange != exchange) return optimistic(estimate);
    return lowered(estimate, known.error + params_.error_drift * std::abs(known.error) +
                                 params_.min_margin * worst_error_);
  }

  /// The same after a whole descent, in which errors tend to cancel.
  [[nodiscard]] Values after_descent(const Estimate& estimate) const {
    return lowered(estimate, worst_error_ / params_.descent_error_divisor);
  }

  /// Notes by how much an exchange's estimate missed its true score.
  void learn(const Estimate& estimate, std::uint64_t exchange, const Score& score) {
    if (!(estimate.error_scale > 0) || std::isinf(score.losses)) return;
    const double error = (estimate.losses - score.losses) / estimate.error_scale;
    errors_[exchange % kRememberedExchanges] = {exchange, error};
    if (score.feasible() && estimate.error_scale > params_.min_scale_to_learn * score.losses) {
      worst_error_ = std::clamp(error, worst_error_, params_.max_error);
    }
  }

  /// Names an exchange by its loop, the edge it opens, and roughly how much it moves.
  static std::uint64_t name(std::uint64_t loop, int opened, double error_scale) {
    const auto size =
        std::bit_cast<std::uint64_t>(error_scale) >> 51U;  // to within a factor of 1.5
    return mix(loop + mix(size << 32U | static_cast<unsigned>(opened)));
  }

 private:
  static constexpr std::size_t kRememberedExchanges = 1U << 15U;  // half a megabyte

  struct Error {
    std::uint64_t exchange;
    double error;  // by which the losses were overestimated, for each unit of error_scale
  };

  [[nodiscard]] Values lowered(const Estimate& estimate, double error) const {
    Values values = estimate.values;
    const double margin = error * estimate.error_scale;
    for (int k = 0; k < goal_.size(); ++k) {
      values[k] -= values[k] * relief(estimate, k) + weights(estimate, k).losses * margin;
    }
    return values;
  }

  EstimatorParams params_;
  const Goal& goal_;
  std::array<Sums, kMaxObjectives> weights_;
  std::vector<Error> errors_ = std::vector<Error>(kRememberedExchanges);
  double worst_error_ = params_.first_error;
};

}  // namespace reconf
