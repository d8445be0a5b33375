#pragma once

#include <vector>

#include "evaluate/outage.hpp"
#include "grid/feeder.hpp"
#include "support/disjoint_sets.hpp"

namespace reconf {

/// The outage that remote-controlled ties save between remote and manual switching.
///
/// Remote devices cut a feeder into *sections*. A fault's zone is its section, or the part of it
/// beyond a blown fuse. Each section just beyond the zone is restored, with all it feeds, if ties
/// lead from there out of the zone's subtree, directly or through a sibling section. In preorder a
/// subtree is a range of positions, so only the lowest and highest far end of those ties matter.
class RemoteBackfeed {
 public:
  explicit RemoteBackfeed(const Grid& grid) : grid_(&grid) {}

  Outage saved(const Feeder& feeder);

 private:
  /// Position `p` gives two points, each with one device above it: its arc, `2p`, then its node.
  struct Point {
    int parent;
    Abilities device;
    int section, zone;  // their top points
    int last;           // position in the subtree
    int low, high;      // far ends of the subtree's ties; -1 is outside the feeder
    double hours;       // of the faults in the zone that starts here
    Served served;      // by the subtree
  };

  /// A way by remote control from a position to another, or out of the feeder (-1).
  struct Tie {
    int near, far;
  };

  void lay_out(const Feeder& feeder);
  void find_ties(const Feeder& feeder);
  void join_siblings(int near, int far);

  [[nodiscard]] bool holds(int point, int position) const {
    return position >= point / 2 && position <= points_[point].last;
  }

  const Grid* grid_;
  std::vector<Point> points_;
  std::vector<int> position_of_;  // by node; may be stale
  std::vector<Tie> ties_;
  std::vector<int> passed_;  // spare nodes
  DisjointSets siblings_;
};

}  // namespace reconf
