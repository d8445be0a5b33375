// The difference between two radial configurations, as groups of exchanges that can be made alone.

#pragma once

#include <vector>

#include "search/weighted/scored_forest.hpp"

namespace reconf {

class Difference {
 public:
  explicit Difference(const Grid& grid) : route_(grid), first_slot_(grid.edges.size(), -1) {}

  enum class Grouping : char {
    kFinest,       // ties belong together only if their loops share an edge that the target opens
    kIndependent,  // or any edge, so that the gains of different groups add up
  };

  /// The slots whose ties the target closes, in groups.
  std::vector<std::vector<int>> groups(const Forest& forest, const OpenEdges& target,
                                       Grouping rule);

  /// Adds the exchanges of one of those groups to a trial.
  void apply(const std::vector<int>& group, ScoredForest& scored) const;

 private:
  Route route_;
  std::vector<int> first_slot_;  // by edge: the first tie whose loop holds it, or -1
  std::vector<int> met_;
  Loop loop_;
};

}  // namespace reconf
