#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "evaluate/outage.hpp"

namespace reconf {

enum class Objective : std::uint8_t {
  kLosses,
  kEns,
  kSaidi,
  kSaifi,
  kSwitching,
  kVoltage,
  kLoading,
  kCost
};
inline constexpr int kObjectiveKinds = 8;

/// Whether an objective is the extreme of the feeders' values, rather than their sum.
constexpr bool is_extreme(Objective objective) {
  return objective == Objective::kVoltage || objective == Objective::kLoading;
}

/// Whether an objective depends on how soon supply is restored.
constexpr bool counts_outage_hours(Objective objective) {
  return objective == Objective::kEns || objective == Objective::kSaidi ||
         objective == Objective::kCost;
}

/// Whether an objective depends on the number of switching operations.
constexpr bool counts_switching(Objective objective) {
  return objective == Objective::kSwitching || objective == Objective::kCost;
}

/// Every measure of a feeder, or of several together.
struct Measures {
  double losses = 0;  // infinite if the sweep diverges
  Outage outage;
  double voltage = 0, loading = 0;
  double violation = 0;  // 0 if feasible; otherwise lower is closer

  Measures& operator+=(const Measures& other) {
    losses += other.losses;
    outage += other.outage;
    voltage = std::max(voltage, other.voltage);
    loading = std::max(loading, other.loading);
    violation += other.violation;
    return *this;
  }

  [[nodiscard]] bool feasible() const { return violation == 0; }

  [[nodiscard]] double value(Objective objective, int switching, const UnitCosts& prices) const {
    if (objective == Objective::kCost) {
      if (losses == kInfinity) return kInfinity;
      return prices.losses * losses + prices.ens * outage.ens + prices.switching * switching;
    }
    const std::array<double, kObjectiveKinds - 1> all = {
        losses,  outage.ens, outage.saidi, outage.saifi, static_cast<double>(switching),
        voltage, loading};
    return all[static_cast<int>(objective)];
  }
};

/// Which of the costlier measures some objectives use. Losses and limits always come.
struct Needs {
  bool outage = false, extremes = false;

  static Needs of(const std::vector<Objective>& objectives) {
    Needs needs;
    for (const Objective objective : objectives) {
      needs.outage |= counts_outage_hours(objective) || objective == Objective::kSaifi;
      needs.extremes |= is_extreme(objective);
    }
    return needs;
  }
};

}  // namespace reconf
