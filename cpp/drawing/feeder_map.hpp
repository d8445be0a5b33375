// Feeders as a planner knows them: all that one branch leaving a busbar feeds.
//
// A busbar is a supply, the low side of a substation's transformer, or a bus coupled to either. A
// transformer down to low voltage belongs to its feeder, unless it hangs on a supply.

#pragma once

#include <vector>

#include "grid/reduction.hpp"

namespace reconf {

struct FeederMap {
  /// `fed_by` is as in `Detail`.
  FeederMap(const Reduction& reduction, const std::vector<int>& fed_by);

  /// By bus: the branch by which its feeder leaves a busbar, or `Detail::kSupply` for a busbar, or
  /// `Detail::kDead`.
  std::vector<int> head;
  /// The buses depth first, so that each follows the one that feeds it where it can.
  std::vector<int> order;
};

/// By branch, one of so many colours for the feeder that it may head. `maps` are the `head` of
/// several configurations, of which the first two count the most. Feeders that are tied to each
/// other differ, as far as the colours allow, and those that share a colour are far apart in
/// `places`.
std::vector<int> colour_feeders(const Network& network, const std::vector<std::vector<int>>& maps,
                                const std::vector<Complex>& places, int colours);

}  // namespace reconf
