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
    for (int k = 0; k < kMostObjectives; ++k) {
      if (score.added[k] > 0)
        estimate.added_share = std::max(estimate.added_share, score.added[k] / score.values[k]);
    }
    return estimate;
  }
};

/// Turns the rankings into estimates of the goal's objectives.
class Estimator {
 public:
  Estimator(const Goal& goal, const RankedForest& ranked) : goal_(goal), ranked_(ranked) {}

  /// The change in each objective by an exchange of the loop last ranked.
  [[nodiscard]] Values change(const Estimate& from, const Loop& loop, int place) const {
    const double losses = ranked_.loss_change(place).losses;
    const Outage& outage = ranked_.outage_change(place);
    const Forest& forest = ranked_.forest();
    Values change{};
    for (int k = 0; k < goal_.size(); ++k) {
      switch (goal_.objectives[k]) {
        case Objective::kLosses:
          change[k] = losses;
          break;
        case Objective::kEns:
          change[k] = outage.ens;
          break;
        case Objective::kSaidi:
          change[k] = outage.saidi;
          break;
        case Objective::kSaifi:
          change[k] = outage.saifi;
          break;
        case Objective::kSwitching:
          change[k] = forest.switching_after(loop, place) - forest.switching();
          break;
        case Objective::kCost:
          change[k] =
              goal_.prices.losses * losses + goal_.prices.ens * outage.ens +
              goal_.prices.switching * (forest.switching_after(loop, place) - forest.switching());
          break;
        case Objective::kVoltage:
        case Objective::kLoading:  // they tend to go with the losses
          change[k] = from.losses > 0 ? from.values[k] * losses / from.losses : 0;
      }
    }
    return change;
  }

  [[nodiscard]] Estimate after(const Estimate& from, const Values& change, int place) const {
    const RankedForest::LossChange& losses = ranked_.loss_change(place);
    Estimate to{from.values, from.losses + losses.losses, from.error_scale + losses.error_scale,
                from.added_share};
    for (int k = 0; k < kMostObjectives; ++k) to.values[k] += change[k];
    return to;
  }

  /// The best that the values may plausibly turn out to be, if nothing is known of the exchange.
  [[nodiscard]] Values optimistic(const Estimate& estimate) const {
    return lowered(estimate, worst_error_);
  }

  /// The same for a named exchange. One that was evaluated before, from another configuration,
  /// will be wrong in much the same way again, and needs far less margin.
  [[nodiscard]] Values optimistic(const Estimate& estimate, std::uint64_t exchange) const {
    const Error& known = errors_[exchange % kRemembered];
    if (known.exchange != exchange) return optimistic(estimate);
    return lowered(estimate,
                   known.error + kErrorDrift * std::abs(known.error) + kLeastMargin * worst_error_);
  }

  /// The same after a whole descent, in which errors tend to cancel.
  [[nodiscard]] Values after_descent(const Estimate& estimate) const {
    return lowered(estimate, worst_error_ / kErrorsCancel);
  }

  /// Notes by how much an exchange's estimate missed its true score.
  void learn(const Estimate& estimate, std::uint64_t exchange, const Score& score) {
    if (!(estimate.error_scale > 0) || std::isinf(score.losses)) return;
    const double error = (estimate.losses - score.losses) / estimate.error_scale;
    errors_[exchange % kRemembered] = {exchange, error};
    if (score.feasible() && estimate.error_scale > kLeastTellingScale * score.losses) {
      worst_error_ = std::clamp(error, worst_error_, kLargestError);
    }
  }

  /// Names an exchange by its loop, the edge it opens, and roughly how much it moves.
  static std::uint64_t name(std::uint64_t loop, int opened, double error_scale) {
    const auto size =
        std::bit_cast<std::uint64_t>(error_scale) >> 51U;  // to within a factor of 1.5
    return mix(loop + mix(size << 32U | static_cast<unsigned>(opened)));
  }

  static std::uint64_t name(const Loop& loop) {
    std::uint64_t sum = mix(mix(loop.edge(loop.tie)));
    for (const int arc : loop.arcs) sum += mix(arc);
    return sum;
  }

 private:
  // kErrorDrift, kLeastMargin and kErrorsCancel were chosen by trial. Wider margins cost
  // evaluations, and narrower ones risk points of the front.

  // A known exchange's error drifts by this share of itself as the rest of the grid changes.
  static constexpr double kErrorDrift = 0.2;
  // The share of the worst error that is kept as a margin even where the known error is zero.
  static constexpr double kLeastMargin = 0.015;
  // Over the many exchanges of a descent errors of both signs add up to this many times less.
  static constexpr double kErrorsCancel = 10;
  // In an exchange that moves less than this share of the losses, the error is mostly rounding.
  static constexpr double kLeastTellingScale = 1e-3;
  // The error is about the drop in squared voltage: at first that of a 5% drop, at most of 30%.
  static constexpr double kFirstError = 0.1, kLargestError = 0.5;
  // The rankings know nothing of limits on back-feed. An exchange is worth a try if it would enter
  // the front by undoing this share of what they add: with none, fronts have gaps.
  static constexpr double kRelief = 0.1;
  static constexpr std::size_t kRemembered = 1U << 15U;  // exchanges; half a megabyte

  struct Error {
    std::uint64_t exchange;
    double error;  // by which the losses were overestimated, for each unit of error_scale
  };

  [[nodiscard]] Values lowered(const Estimate& estimate, double error) const {
    Values values = estimate.values;
    const double margin = error * estimate.error_scale;
    for (int k = 0; k < goal_.size(); ++k) {
      if (goal_.objectives[k] == Objective::kLosses) values[k] -= margin;
      if (goal_.objectives[k] == Objective::kCost) values[k] -= goal_.prices.losses * margin;
      if (estimate.added_share > 0 && counts_outage_hours(goal_.objectives[k])) {
        values[k] -= values[k] * estimate.added_share * kRelief;
      }
      if (is_extreme(goal_.objectives[k]) && estimate.losses > 0) {
        values[k] -= values[k] * worst_error_ * estimate.error_scale / estimate.losses;
      }
    }
    return values;
  }

  const Goal& goal_;
  const RankedForest& ranked_;
  std::vector<Error> errors_ = std::vector<Error>(kRemembered);
  double worst_error_ = kFirstError;
};

}  // namespace reconf
