#pragma once

#include "search/proof/outage_bound.hpp"
#include "search/proof/prices.hpp"
#include "search/proof/stretches.hpp"
#include "search/proof/trunk.hpp"

namespace reconf {

/// By this share every bound is relaxed: ten times the error of an evaluation.
inline constexpr double kProofMargin = 1e-6;

/// What a feeder costs in one stretch.
struct Costing {
  /// `closed` is by edge, for the configuration at which the trunks' charges are closest.
  Costing(const ProofGrid& grid, const Goal& of_goal, const Stretch& of_stretch,
          const std::uint8_t* closed)
      : goal(&of_goal),
        stretch(of_stretch),
        trunk(grid, closed, stretch.most_losses),
        per_loss(weigh({.losses = 1, .outage = {}})),
        tie_credit(weigh({0, trunk.tie_credit})),
        outage(grid, {weigh({0, {1, 0}}), weigh({0, {0, 1}})}) {
    if (per_loss == 0) trunk.constant.losses = 0;
  }

  [[nodiscard]] double weigh(const Measures& measures) const {
    return stretch.weigh(goal->values(measures, 0));
  }

  const Goal* goal;
  Stretch stretch;
  TrunkCharges trunk;
  double per_loss;  // at 0, losses behind a trunk are bounded by 0
  double tie_credit;
  OutageTables outage;
};

/// The same for the feeders of one head, at some prices.
struct HeadCosts {
  HeadCosts() = default;
  HeadCosts(const Costing& all, const NodePrices& at, const Head& own)
      : costing(&all), outage(&all.outage), prices(&at), per_loss(all.per_loss), head(own) {}

  [[nodiscard]] bool credited(int arc) const {
    return costing->trunk.credits(arc / 2, head.busbar);
  }
  [[nodiscard]] double outage_if_open(int arc, const Exposure& place) const {
    return outage->if_open(arc, place) - (credited(arc) ? costing->tie_credit : 0);
  }

  const Costing* costing = nullptr;
  const OutageTables* outage = nullptr;
  const NodePrices* prices = nullptr;
  double per_loss = 0;
  Head head{};
};

}  // namespace reconf
