#pragma once

#include <cstdint>
#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// The loop that closing a tie would make, as one walk: down from where the tie's two supply
/// paths part (or from one root), across the tie, and up again (or to the other root).
struct Loop {
  std::vector<int> arcs;
  std::vector<int> nodes;  // arc k leads from node k to node k + 1
  int tie = 0;             // its place in `arcs`
  int slot = 0;            // its place in the forest's open edges

  [[nodiscard]] int size() const { return static_cast<int>(arcs.size()); }
  [[nodiscard]] bool between_roots() const { return nodes.front() != nodes.back(); }

  /// The node that the edge at a place feeds.
  [[nodiscard]] int fed(int place) const { return nodes[place < tie ? place + 1 : place]; }
  [[nodiscard]] int edge(int place) const { return arcs[place] >> 1; }
};

/// A radial configuration. Branch exchange is the only way to change it, so it stays radial.
class Forest {
 public:
  /// The radial configuration that takes the fewest operations from the operated state.
  explicit Forest(const Grid& grid);

  /// Replaces the configuration; `open` must be radial.
  void reset(const OpenEdges& open);

  /// Finds the loop of the tie in a slot, in time linear in the depth of its ends.
  void find_loop(int slot, Loop& loop) const;

  /// Closes the loop's tie and opens the edge at `place`, which takes over the tie's slot.
  void exchange(const Loop& loop, int place);

  /// Whether the edge at `place` is one that could be opened instead of the tie.
  [[nodiscard]] bool can_open(const Loop& loop, int place) const {
    return place != loop.tie && switchable_[loop.edge(place)] != 0;
  }
  [[nodiscard]] bool can_close(int slot) const { return switchable_[open_[slot]] != 0; }

  /// What it adds to `switching` that an edge is open rather than closed.
  [[nodiscard]] int cost_to_open(int edge) const { return cost_to_open_[edge]; }

  /// Switching operations from the operated state, now and after an exchange. Those on spare edges
  /// are left out: see spare.hpp.
  [[nodiscard]] int switching() const { return switching_; }
  [[nodiscard]] int switching_after(const Loop& loop, int place) const {
    return switching_ + cost_to_open(loop.edge(place)) - cost_to_open(loop.edge(loop.tie));
  }

  /// A 64-bit name for the configuration, now and after an exchange.
  [[nodiscard]] std::uint64_t key() const { return key_; }
  [[nodiscard]] std::uint64_t key_after(const Loop& loop, int place) const;

  [[nodiscard]] const Grid& grid() const { return *grid_; }
  [[nodiscard]] int slots() const { return static_cast<int>(open_.size()); }
  [[nodiscard]] const OpenEdges& open() const { return open_; }  // by slot, so not sorted
  [[nodiscard]] const std::uint8_t* closed() const { return closed_.data(); }
  [[nodiscard]] int parent_arc(int node) const { return parent_arc_[node]; }  // -1 at a root

 private:
  const Grid* grid_;
  OpenEdges open_;
  std::vector<std::uint8_t> closed_, switchable_;
  std::vector<int> cost_to_open_, parent_arc_, parent_;
  int switching_ = 0;
  std::uint64_t key_ = 0;
  mutable std::vector<int> paths_to_root_;  // for find_loop
};

/// A radial configuration that closes switchable edges in the given order wherever they make no
/// loop (Kruskal's algorithm).
OpenEdges span_in_order(const Grid& grid, const std::vector<int>& order);

/// The forest that stands for a radial configuration (see spare.hpp). `open` is by edge, and need
/// not tell the edges between dead nodes.
OpenEdges forest_for(const Grid& grid, const std::vector<std::uint8_t>& open);

/// Finds, one by one, the exchanges that lead from a forest to another radial configuration.
class Route {
 public:
  explicit Route(const Grid& grid) : wanted_(grid.edges.size()) {}

  void aim_at(const OpenEdges& target) {
    ++stamp_;
    for (const int edge : target) wanted_[edge] = stamp_;
  }

  /// Whether the target closes the tie in this slot.
  [[nodiscard]] bool closes(const Forest& forest, int slot) const {
    return wanted_[forest.open()[slot]] != stamp_;
  }

  [[nodiscard]] bool opens(int edge) const { return wanted_[edge] == stamp_; }

  /// For the loop of such a tie: the nearest place that the target has open. There always is one,
  /// as the target has no loop.
  [[nodiscard]] int place_in(const Loop& loop) const;

  /// Takes a forest, or anything that changes one by exchanges, all the way.
  template <class Mover>
  void follow(Mover& mover, const Forest& forest, const OpenEdges& target, Loop& loop) {
    aim_at(target);
    for (int slot = 0; slot < forest.slots(); ++slot) {
      if (!closes(forest, slot)) continue;
      forest.find_loop(slot, loop);
      mover.exchange(loop, place_in(loop));
    }
  }

 private:
  std::vector<std::uint64_t> wanted_;
  std::uint64_t stamp_ = 0;
};

}  // namespace reconf
