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

/// A radial configuration as all of its feeders, one after another and each in preorder, so that
/// every subtree is a range of positions. Feeders are numbered as the grid's roots.
class Layout {
 public:
  explicit Layout(const Grid& grid);

  /// `closed` must be radial, and must outlive the use of the layout. The `turned` edges are open
  /// points that are open at their other end.
  void load(const std::uint8_t* closed, std::span<const int> turned = {});

  [[nodiscard]] bool closed(int edge) const { return closed_[edge] != 0; }
  [[nodiscard]] int feeder_of(int node) const { return places_[node].feeder; }  // -1 if dead
  [[nodiscard]] int feeding_arc(int node) const { return places_[node].arc; }   // -1 at a root
  [[nodiscard]] int position(int node) const { return places_[node].position; }

  /// A node and all that it feeds.
  [[nodiscard]] std::span<const int> subtree(int node) const {
    return {order_.data() + places_[node].position, order_.data() + places_[node].end};
  }
  [[nodiscard]] std::span<const int> feeder(int number) const {
    return subtree(grid_->roots[number]);
  }

  /// A 64-bit name for a feeder's edges, and the ends of its open points; never 0.
  [[nodiscard]] std::uint64_t key(int feeder) const { return keys_[feeder]; }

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

  const Grid* grid_;
  const std::uint8_t* closed_ = nullptr;
  std::vector<std::uint8_t> turned_;  // by edge
  Feeder builder_;
  std::vector<int> order_;
  std::vector<Place> places_;
  std::vector<std::uint64_t> keys_;
};

}  // namespace reconf
