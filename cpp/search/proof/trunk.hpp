// Makes a lower bound on the whole grid into a sum over its heads, by charging each for what it
// causes in its trunk.
//
// Losses are charged at the trunk's marginal losses in a reference configuration, which is the dual
// of flow_bound.hpp, split at the heads. A trunk's faults keep out all that a head serves, which is
// linear in that, unless a remote tie restores it.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "search/proof/flow_bound.hpp"
#include "search/proof/proof_grid.hpp"

namespace reconf {

struct TrunkCharges {
  /// The charges hold for feasible configurations that lose no more than `most_losses`, and are
  /// closest for the one with these closed edges.
  TrunkCharges(const ProofGrid& grid, const std::uint8_t* closed, double most_losses);

  Measures constant;  // with the part of the outage that no configuration changes
  // By head.
  std::vector<std::vector<Infeed>> infeeds;
  std::vector<double> hours;  // of outage
  Outage tie_credit;          // the most that remote ties save of those hours

  /// Whether a feeder from this busbar is given `tie_credit` if the edge is open beside it.
  ///
  /// A tie helps only if its ends are fed from different busbars. One of them then is not the one
  /// that feeds the tie in the reference.
  [[nodiscard]] bool credits(int edge, int busbar) const {
    return usual_busbar_[edge].value_or(busbar) != busbar;
  }

 private:
  /// True if the reference has a remote tie open between different busbars.
  bool find_usual_busbars(const ProofGrid& grid, const std::uint8_t* closed);
  void charge_losses(const ProofGrid& grid, const std::uint8_t* closed, double most_losses);
  void charge_outage(const ProofGrid& grid, const std::uint8_t* closed);

  std::vector<std::optional<int>> usual_busbar_;  // by edge that closes remotely
};

}  // namespace reconf
