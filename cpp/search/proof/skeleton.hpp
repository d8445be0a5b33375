// A grid without its laterals, as *junctions* and the *chains* of edges between them.
//
// In a radial configuration a chain is closed, or has exactly one open edge. Roots and spare nodes
// count as junctions, so that every node within a chain must be fed through one of its ends.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grid/grid.hpp"

namespace reconf {

class Skeleton {
 public:
  /// A chain in one direction. Chain `c` has the ways `2c` and, back, `2c + 1`.
  struct Way {
    std::vector<int> arcs, heads;
    int from, to;  // junctions
    bool can_close;
    std::vector<std::uint8_t> can_open;  // by place in `arcs`
    int offset = 0;                      // of its reaches in a list of all

    [[nodiscard]] int size() const { return static_cast<int>(arcs.size()); }
  };

  explicit Skeleton(const Grid& grid);

  [[nodiscard]] int chains() const { return static_cast<int>(ways.size()) / 2; }

  std::vector<Way> ways;
  std::vector<int> junctions;
  std::vector<std::vector<int>> ways_from;  // by node
  std::vector<std::vector<int>> laterals;   // by node: their arcs, each after the one that feeds it
  std::vector<int> lateral_arc_into;        // by node on a lateral
  int reaches = 0;
  std::vector<int> shared;  // the nodes that are neither roots, spare, nor on laterals
};

/// A feeder's use of a way: its arcs before `place`. The arc at that place is open, unless `place`
/// is the size of the way, which then feeds its last junction.
struct Reach {
  int way, place;

  auto operator<=>(const Reach&) const = default;
};

}  // namespace reconf
