// No configuration changes a lateral (grid/laterals.hpp), yet every evaluation sweeps it. Where
// laterals make up most of a grid, the search runs on a copy in which each is *folded* into its
// node.
//
// Folding is exact for reliability, but for a constant. What a lateral draws at each time step, and
// what it loses, are taken as linear in its node's squared voltage. Its own limits are left out. So
// the copy's front is only a list of candidates, to be evaluated on the whole grid.

#pragma once

#include <optional>
#include <vector>

#include "evaluate/evaluator.hpp"

namespace reconf {

struct Folded {
  Model model;
  std::vector<int> edges;  // their numbers in the whole grid
};

/// Nothing if that would save little, or a lateral has no power flow.
std::optional<Folded> fold_laterals(const Model& whole);

}  // namespace reconf
