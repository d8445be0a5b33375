// A grid cut into feeders at its substations' busbars.
//
// A supply's *trunk* is what it feeds in every configuration before any choice is met, such as its
// transformers and busbars. If each edge that could lead on from there starts with a breaker or a
// fuse, no fault gets from those edges into the trunk. Each of them then gets a root of its own,
// its *head*. What still couples the heads is bounded in trunk.hpp.

#pragma once

#include <vector>

#include "evaluate/evaluator.hpp"

namespace reconf {

struct Head {
  int root;         // in the cut grid
  int busbar = -1;  // the trunk's node that it stands for; -1 for a root that has no trunk
};

struct CutGrid {
  /// Nodes and edges keep their numbers. Edges that are the same in every configuration cannot be
  /// switched in it.
  Model model;
  std::vector<Head> heads;
  std::vector<int> trunk_roots;
  std::vector<int> trunk_arcs;  // each after the one that feeds it
};

CutGrid cut_at_busbars(const Model& whole);

}  // namespace reconf
