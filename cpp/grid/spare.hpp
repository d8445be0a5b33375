// Spare parts: those that are dead as operated and have no load, such as a reserve cable.
//
// They need not be fed, but may serve as ties. Searches still move among spanning forests, in which
// every node is fed. Such a forest *stands for* the configuration in which an open point that would
// feed only spare nodes is left open, and nothing is switched among the nodes that are then dead.

#pragma once

#include <cstdint>
#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// Sets `spare` on the nodes and edges.
void mark_spare_parts(std::vector<Node>& nodes, std::vector<Edge>& edges);

/// Finds the configuration that a spanning forest stands for.
class SpareParts {
 public:
  explicit SpareParts(const Grid& grid);

  /// Replaces a forest's open edges by the configuration's, in no order. Returns the operations on
  /// spare edges, which the forest does not count.
  int resolve(OpenEdges& open);

 private:
  /// Lists the arcs that feed only spare nodes, each before the one that feeds it.
  void find_idle_arcs();

  const Grid* grid_;
  std::vector<int> nodes_, edges_;  // the spare ones
  std::vector<std::uint8_t> closed_, dead_;
  std::vector<int> degree_, idle_arcs_;
};

}  // namespace reconf
