#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "search/navigator.hpp"

namespace reconf {

/// A configuration's values as far as they are known without evaluating it.
struct Estimate {
  Values values{};
  double losses = 0;
  double doubt = 0;  // summed over the exchanges since the last exact score

  static Estimate of(const Score& score) { return {score.values, score.losses, 0}; }
};

/// Turns the navigator's rankings into estimates of the goal's objectives.
class Estimator {
 public:
  Estimator(const Goal& goal, const Navigator& navigator) : goal_(goal), navigator_(navigator) {}

  /// The change in each objective by an exchange of the loop last ranked.
  [[nodiscard]] Values change(const Estimate& from, const Loop& loop, int place) const {
    const double losses = navigator_.loss_change(place).losses;
    const Outage& outage = navigator_.outage_change(place);
    const Forest& forest = navigator_.forest();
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
        default:  // voltage and loading: they tend to go with the losses
          change[k] = from.losses > 0 ? from.values[k] * losses / from.losses : 0;
      }
    }
    return change;
  }

  [[nodiscard]] Estimate after(const Estimate& from, const Values& change, int place) const {
    const Navigator::LossChange& losses = navigator_.loss_change(place);
    Estimate to{from.values, from.losses + losses.losses, from.doubt + losses.doubt};
    for (int k = 0; k < kMostObjectives; ++k) to.values[k] += change[k];
    return to;
  }

  /// The best that the values may plausibly turn out to be, if nothing is known of the exchange.
  [[nodiscard]] Values hope(const Estimate& estimate) const { return lowered(estimate, widest_); }

  /// The same for a named exchange. One that was evaluated before, from another configuration,
  /// will be wrong in much the same way again, and needs far less margin.
  [[nodiscard]] Values hope(const Estimate& estimate, std::uint64_t exchange) const {
    const Error& known = errors_[exchange % kRemembered];
    if (known.exchange != exchange) return hope(estimate);
    return lowered(estimate, known.error + 0.2 * std::abs(known.error) + 0.015 * widest_);
  }

  /// The same after a walk, in which errors tend to cancel.
  [[nodiscard]] Values expect(const Estimate& estimate) const {
    return lowered(estimate, widest_ / 10);
  }

  void learn(const Estimate& estimate, std::uint64_t exchange, const Score& score) {
    if (!(estimate.doubt > 0) || std::isinf(score.losses)) return;
    const double error = (estimate.losses - score.losses) / estimate.doubt;
    errors_[exchange % kRemembered] = {exchange, error};
    if (score.feasible() && estimate.doubt > 1e-3 * score.losses) {
      widest_ = std::clamp(error, widest_, 0.5);
    }
  }

  /// Names an exchange by its loop, the edge it opens, and roughly how much it moves.
  static std::uint64_t name(std::uint64_t loop, int opened, double doubt) {
    const auto size = std::bit_cast<std::uint64_t>(doubt) >> 51U;  // to within a factor of 1.5
    return mix(loop + mix(size << 32U | static_cast<unsigned>(opened)));
  }

  static std::uint64_t name(const Loop& loop) {
    std::uint64_t sum = mix(mix(loop.edge(loop.tie)));
    for (const int arc : loop.arcs) sum += mix(arc);
    return sum;
  }

 private:
  static constexpr std::size_t kRemembered = 1U << 15U;

  struct Error {
    std::uint64_t exchange;
    double error;  // by which the losses were overestimated, for each unit of doubt
  };

  [[nodiscard]] Values lowered(const Estimate& estimate, double error) const {
    Values values = estimate.values;
    const double margin = error * estimate.doubt;
    for (int k = 0; k < goal_.size(); ++k) {
      if (goal_.objectives[k] == Objective::kLosses) values[k] -= margin;
      if (goal_.objectives[k] >= Objective::kVoltage && estimate.losses > 0) {
        values[k] -= values[k] * widest_ * estimate.doubt / estimate.losses;
      }
    }
    return values;
  }

  const Goal& goal_;
  const Navigator& navigator_;
  std::vector<Error> errors_ = std::vector<Error>(kRemembered);
  // The error is about the drop in squared voltage. This is that of a 5% drop, until more is seen.
  double widest_ = 0.1;
};

}  // namespace reconf
