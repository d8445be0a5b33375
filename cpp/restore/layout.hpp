#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grid/feeder.hpp"

namespace reconf {

/// What is isolated with a fault at one stage of restoration: all from its top down to the next
/// devices that the stage can operate.
struct Zone {
  int top = -1;            // a node
  bool with_edge = false;  // it starts with the edge that feeds that node, and may be no more
  Abilities stage = kManual;
  int lost = -1;  // or else it is just this one of that edge's parallel units
};

/// A radial configuration as all of its feeders, each in preorder, so that every subtree is a range
/// of positions. Feeders are numbered as the grid's roots.
class Layout {
 public:
  explicit Layout(const Grid& grid);

  /// A `turned` edge is an open point that is open at its other end.
  void set(int edge, bool closed, bool turned);

  /// Lays out the feeders that `set` has changed, which must leave the configuration radial.
  /// Returns the nodes that were or are on those.
  const std::vector<int>& update();

  [[nodiscard]] bool closed(int edge) const { return closed_[edge] != 0; }
  [[nodiscard]] int feeder_of(int node) const { return places_[node].feeder; }  // -1 if dead
  [[nodiscard]] int feeding_arc(int node) const { return places_[node].arc; }   // -1 at a root
  [[nodiscard]] int position(int node) const { return places_[node].position; }

  [[nodiscard]] int feeder_beyond(int arc) const { return feeder_of(grid_->graph.head(arc)); }

  /// A node and all that it feeds.
  [[nodiscard]] std::span<const int> subtree(int node) const {
    const Place& place = places_[node];
    const int* order = feeders_[place.feeder].order.data();
    return {order + place.position, order + place.end};
  }
  [[nodiscard]] bool is_beyond(int node, int top) const {
    const Place& place = places_[top];
    return feeder_of(node) == place.feeder && position(node) >= place.position &&
           position(node) < place.end;
  }
  [[nodiscard]] std::span<const int> feeder(int number) const { return feeders_[number].order; }
  /// The arcs by which open edges leave a feeder.
  [[nodiscard]] std::span<const int> open_arcs(int feeder) const { return feeders_[feeder].open; }

  /// A 64-bit name for a feeder's edges, and the ends of its open points; never 0.
  [[nodiscard]] std::uint64_t key(int feeder) const { return feeders_[feeder].key; }

  [[nodiscard]] bool turned(int edge) const { return turned_[edge] != 0; }
  /// Whether a member of an open edge is energised from the tail of this arc.
  [[nodiscard]] bool hangs(const Member& member, int arc) const {
    return member.hangs_from(arc % 2 ^ turned_[arc / 2]);
  }

  /// Whether a stage can close an open edge, or open a closed one.
  [[nodiscard]] bool can_operate(int edge, Abilities stage) const {
    const Edge& each = grid_->edges[edge];
    if (closed(edge)) return ((each.device[0] | each.device[1]) & stage) != 0;
    if (!grid_->restoration.backfeed || stage == kManual) return grid_->restoration.backfeed;
    if (!turned(edge)) return each.closes_remotely;
    return (each.device[each.members.front().hangs_from(0) ? 0 : 1] & stage) != 0;
  }

 private:
  struct Place {
    int feeder = -1, arc = -1, position = 0, end = 0;
  };

  struct Tree {
    std::vector<int> order, open;
    std::uint64_t key = 0;  // 0 while it is stale
  };

  void lay_out(int feeder);

  const Grid* grid_;
  std::vector<std::uint8_t> closed_, turned_;  // by edge
  Feeder builder_;
  std::vector<Place> places_;
  std::vector<Tree> feeders_;
  std::vector<int> stale_, moved_;  // feeders; nodes
};

}  // namespace reconf
