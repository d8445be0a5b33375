// A lower bound on what a feeder adds to its reduced cost by closing a chain on its border.
//
// Each junction that it could then reach is taken or left, whichever is cheaper, without regard to
// the others. One that is taken pays for the chain that feeds it, and opens its other chains at
// their best places. Losses count at the marginal losses on the border.

#pragma once

#include <vector>

#include "search/proof/costing.hpp"
#include "search/proof/feeder_set.hpp"
#include "search/proof/prices.hpp"

namespace reconf {

class BeyondBorder {
 public:
  BeyondBorder(const ProofGrid& grid, const Outline& outline);

  struct Addition {
    double cost;
    int nodes;  // that it takes for this
  };
  /// From the last arc of a way on, given the exposure at that arc's tail. `extension` must have
  /// been set for the same node, unless losses have no weight.
  Addition least(const HeadCosts& costs, int way, Exposure place, double& work);

  Extension extension;

 private:
  struct WayCost {
    Addition open;       // at its best place
    double more_closed;  // with its last junction; infinite if it cannot close
  };
  [[nodiscard]] WayCost cost_along(const HeadCosts& costs, int way, Exposure place) const;
  double close(const HeadCosts& costs, int arc, int head, Exposure& place) const;

  const Skeleton* skeleton_;
  const Outline* outline_;
  double work_per_arc_;
  std::vector<WayCost> ways_;
};

}  // namespace reconf
