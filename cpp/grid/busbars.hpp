// Which buses count as one node, so that the loops which real substations have become plain
// parallel branches: transformers on coupled busbars, or from several supplies of one voltage.

#pragma once

#include <vector>

#include "grid/network.hpp"
#include "support/disjoint_sets.hpp"

namespace reconf {

struct Busbars {
  explicit Busbars(const Network& network);

  /// By branch: whether it acts as one with whatever runs in parallel to it. It is closed, and
  /// either cannot be switched or is one of several with an impedance between the same two busbars.
  std::vector<bool> joinable;

  /// The couplers that lie on a loop of joinable branches, but not between two supplies. A coupler
  /// is closed, cannot be switched, and has no ratio, and no impedance or next to none.
  std::vector<int> couplers;

  /// The buses that those join, and supplies of one voltage that joinable branches join.
  DisjointSets nodes;
};

}  // namespace reconf
