#pragma once

#include "evaluate/objectives.hpp"

namespace reconf {

/// The measures that add up over feeders, a change in them, or a weight for each.
struct Sums {
  double losses = 0;
  Outage outage;
  double switching = 0;

  void add(double factor, const Sums& other) {
    losses += factor * other.losses;
    outage += {factor * other.outage.ens, factor * other.outage.saidi, factor * other.outage.saifi};
    switching += factor * other.switching;
  }
  [[nodiscard]] double dot(const Sums& other) const {
    return losses * other.losses + outage.ens * other.outage.ens +
           outage.saidi * other.outage.saidi + outage.saifi * other.outage.saifi +
           switching * other.switching;
  }
};

/// The weights that give an objective. All are 0 for one that does not add up.
inline Sums weights_of(Objective objective, const UnitCosts& prices) {
  const auto is = [&](Objective kind) { return objective == kind ? 1.0 : 0.0; };
  using enum Objective;
  return {is(kLosses) + is(kCost) * prices.losses,
          {is(kEns) + is(kCost) * prices.ens, is(kSaidi), is(kSaifi)},
          is(kSwitching) + is(kCost) * prices.switching};
}

}  // namespace reconf
