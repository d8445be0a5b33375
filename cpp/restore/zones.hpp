// The zones into which a feeder's devices divide it, and the faults in each.
//
// Position `p` of a feeder gives two *points*, each with one device above it: its edge, `2p`, and
// then its node, `2p + 1`. A zone is named by its top point.

#pragma once

#include <array>
#include <span>
#include <vector>

#include "restore/layout.hpp"

namespace reconf {

/// Whether a member of an edge is a parallel unit that devices can cut off from the others.
bool is_own_zone(const Edge& edge, const Member& member);

class Zones {
 public:
  static constexpr int kRootPoint = 1;  // point 0 is not used

  struct Point {
    int parent = 0;
    Abilities device = 0;
    std::array<int, 3> top{};  // of what is cut off in each span, before any back-feed
    Faults faults{};           // of the zones that start here
    // For the remote and the manual stage: the ends of ties in the subtree, and the point below
    // that has all of them, or 0.
    std::array<int, 2> ties{}, towards_ties{};
  };
  static int index(Abilities stage) { return stage == kManual ? 1 : 0; }

  Zones(const Grid& grid, const Layout& layout) : grid_(&grid), layout_(&layout) {}

  void find(int feeder);

  [[nodiscard]] int size() const { return static_cast<int>(points_.size()); }
  const Point& operator[](int point) const { return points_[point]; }
  [[nodiscard]] std::span<const int> nodes() const { return nodes_; }
  [[nodiscard]] Zone zone(int point, Abilities stage) const {
    return {nodes_[point / 2], point % 2 == 0, stage};
  }

  /// The position at which the dead subtree with all of a zone's ties starts; -1 if none has all.
  [[nodiscard]] int piece_with_ties(int point, Abilities stage) const;

 private:
  const Grid* grid_;
  const Layout* layout_;
  std::span<const int> nodes_;
  std::vector<Point> points_;
};

}  // namespace reconf
