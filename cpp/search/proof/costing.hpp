#pragma once

#include "search/proof/outage_bound.hpp"
#include "search/proof/stretches.hpp"
#include "search/proof/trunk.hpp"

namespace reconf {

/// What a feeder costs in one stretch.
struct Costing {
  /// `closed` is by edge, for the configuration at which the trunks' charges are closest.
  Costing(const ProofGrid& grid, const Goal& of_goal, const Stretch& of_stretch,
          const std::uint8_t* closed)
      : goal(&of_goal),
        stretch(of_stretch),
        trunk(grid, closed, stretch.most_losses),
        per_loss(weigh({.losses = 1, .outage = {}})),
        outage(grid, {weigh({0, {1, 0}}), weigh({0, {0, 1}})}, weigh({0, trunk.tie_credit})) {
    if (per_loss == 0) trunk.constant.losses = 0;
  }

  [[nodiscard]] double weigh(const Measures& measures) const {
    return stretch.weigh(goal->values(measures, 0));
  }

  const Goal* goal;
  Stretch stretch;
  TrunkCharges trunk;
  double per_loss;  // at 0, losses behind a trunk are bounded by 0
  OutageTables outage;
};

}  // namespace reconf
