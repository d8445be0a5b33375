#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "grid/grid.hpp"
#include "support/disjoint_sets.hpp"

namespace reconf {

/// A network, its grid, and the way between them.
class Reduction {
 public:
  /// Throws TopologyError if no configuration of the network is radial.
  Reduction(Network input, std::shared_ptr<const Timeline> timeline);

  /// Throws TopologyError if these edges form a live loop, or leave a bus dead that is not spare.
  void require_radial(std::span<const std::uint8_t> closed) const {
    require_radial(closed, closed, true);
  }

  /// The same for every configuration of a grid with these edges.
  void require_radial_choice(const Grid& variant) const;

  /// Translates the state of each branch into that of each edge, whose members must agree.
  void edge_states(const bool* branch_closed, std::vector<std::uint8_t>& closed) const {
    closed.resize(branch_of.size());
    std::uint8_t* state = closed.data();
    for (const int branch : branch_of) *state++ = branch_closed[branch] ? 1 : 0;
  }

  /// The other way, with the branches that belong to no edge as operated.
  [[nodiscard]] std::vector<std::uint8_t> branch_states(const std::uint8_t* closed) const;

  Network network;
  std::vector<int> couplers;    // branches whose buses share a node
  std::vector<int> node_of;     // by bus
  std::vector<int> edge_of;     // by branch; -1 if out of service or within a node
  std::vector<int> branch_of;   // by edge: its first member
  std::vector<int> tapped;      // branches whose taps a controller moves, in rising order
  std::vector<double> load_kw;  // by bus: what an outage counts
  int peak_step = 0;            // the time step of highest consumption
  int generation_step = 0;      // that of highest net generation
  Grid grid;

 private:
  /// Looks for loops among the edges in `closed`, and for buses that those in `usable` leave dead.
  void require_radial(std::span<const std::uint8_t> closed, std::span<const std::uint8_t> usable,
                      bool except_spare) const;
  Grid build(std::shared_ptr<const Timeline> timeline);
  std::vector<Node> build_nodes(const Timeline& timeline, DisjointSets& coupled);
  void add_tap_rule(Edge& edge, std::vector<Node>& nodes);
  std::vector<Edge> build_edges(std::vector<Node>& nodes, const std::vector<bool>& joinable);
};

}  // namespace reconf
