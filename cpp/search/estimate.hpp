#pragma once

#include <algorithm>
#include <cmath>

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

  /// The best that the values may plausibly turn out to be.
  [[nodiscard]] Values hope(const Estimate& estimate) const {
    Values values = estimate.values;
    const double margin = error_ * estimate.doubt;
    for (int k = 0; k < goal_.size(); ++k) {
      if (goal_.objectives[k] == Objective::kLosses) values[k] -= margin;
      if (goal_.objectives[k] >= Objective::kVoltage && estimate.losses > 0) {
        values[k] -= values[k] * margin / estimate.losses;
      }
    }
    return values;
  }

  /// Fits the margin to this grid: it follows the level that one estimate in twenty exceeds.
  void learn(const Estimate& estimate, const Score& score) {
    if (!(estimate.doubt > 0) || !score.feasible()) return;
    const bool missed = estimate.losses - score.losses > error_ * estimate.doubt;
    error_ = std::clamp(error_ * (missed ? 1.1 : 0.995), 1e-4, 0.5);
  }

 private:
  const Goal& goal_;
  const Navigator& navigator_;
  double error_ = 0.05;  // of the losses, for each unit of doubt
};

}  // namespace reconf
