#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "grid/network.hpp"
#include "grid/timeline.hpp"
#include "support/graph.hpp"

namespace reconf {

/// Yearly faults, as the hours they spend in each stage of restoration, and their number.
/// Unlike a rate and a repair time, these add up.
using Faults = std::array<double, 4>;
inline constexpr int kUntilRemote = 0, kUntilManual = 1, kUntilRepair = 2, kFaultCount = 3;

Faults faults_of(const Branch& branch, const Restoration& times);

inline Faults operator+(const Faults& a, const Faults& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]};
}
inline Faults operator-(const Faults& a, const Faults& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
}
inline Faults operator*(const Faults& a, const Faults& b) {
  return {a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]};
}

/// 1 for each span of an outage in which a device lets faults through, else 0.
inline Faults lets_through(Abilities device) {
  const auto unless = [&](int abilities) { return (device & abilities) != 0 ? 0.0 : 1.0; };
  return {unless(kTrips), unless(kTrips | kRemote), unless(kManual), unless(kTrips)};
}

/// 1 for each span in which the devices at both ends of one of several parallel units cut it off.
inline Faults cut_off(const Branch& unit) {
  const Faults all = {1, 1, 1, 1};
  return (all - lets_through(unit.device[0])) * (all - lets_through(unit.device[1]));
}

/// A bus; or busbars, or supplies of one voltage, that carry a parallel connection.
struct Node {
  double source = 0;  // voltage held; 0 unless a root
  int supply = -1;    // the same for all roots of one supply
  double v_min = 0, v_max = kInfinity;
  double emergency_v_min = 0, emergency_v_max = kInfinity;
  Complex shunt;
  double shunt_loss = 0;        // the part of the shunt's conductance that belongs to branches
  std::vector<Demand> demands;  // those of constant power first
  std::vector<Regulator> regulators;
  Power peak_load, peak_generation;  // at the time step of highest consumption
  double load_kw = 0;                // that an outage counts
  double customers = 0;              // as a share of the whole network's
  Faults faults{};
  bool spare = false;  // in a part that is dead as operated and has no load: see spare.hpp
  bool inner = false;  // as in Bus
  int sensor = -1;     // a name for it, if a tap controller watches it, that copies of it keep
};

/// One of the user's branches within an edge.
struct Member {
  int index = 0;
  Branch branch;
  bool reversed = false;  // its from end is the edge's end 1
  Faults faults{};

  /// Its own end at an end of the edge.
  [[nodiscard]] int own(int end) const { return reversed ? 1 - end : end; }
  [[nodiscard]] Abilities device(int end) const { return branch.device[own(end)]; }
  [[nodiscard]] bool opens(int end) const { return branch.switchable && branch.opens[own(end)]; }

  /// Whether it stays energised from this end of the edge while that is an open point.
  [[nodiscard]] bool hangs_from(int end) const { return branch.hangs_from(own(end)); }

  [[nodiscard]] bool closes_remotely() const {
    const auto remote = [&](int end) { return !opens(end) || (device(end) & kRemote) != 0; };
    return (opens(0) || opens(1)) && remote(0) && remote(1);
  }
};

/// A branch in service, or closed parallel branches as their exact equivalent. Those open and close
/// together, and so can be switched only if each of them can. A fault in one of them counts for
/// the edge only until that unit is cut off, since the others then carry on.
struct Edge {
  std::array<int, 2> node{};
  Complex z;  // referred to end 1
  double ratio = 1;
  std::array<Complex, 2> shunt{};  // as seen by each end's node
  std::array<Abilities, 2> device{};
  Faults faults{};
  bool closed = true, switchable = false;  // an open one that is not switchable still back-feeds
  bool closes_remotely = false;            // while it is an open point
  bool spare = false;                      // it ends at a spare node
  std::vector<Member> members;
  std::optional<TapRule> taps;

  /// The switching operations that it takes to change its state.
  [[nodiscard]] int operations() const { return static_cast<int>(members.size()); }
};

/// A configuration: its open edges.
using OpenEdges = std::vector<int>;

/// The graph that is evaluated and searched. A radial configuration is a forest in which each
/// root feeds one tree, its *feeder*. Arc `2e + end` leaves that end of edge `e`.
///
/// A supply whose branches are all protected gets a root for each, since neither a voltage drop
/// nor a fault passes through it. So feeders can be evaluated apart, and the graph's connected
/// components, its *parts*, can be searched apart.
class Grid {
 public:
  Grid(std::vector<Node> all_nodes, std::vector<Edge> all_edges,
       std::shared_ptr<const Timeline> steps, const Restoration& rules);

  [[nodiscard]] bool is_root(int node) const { return nodes[node].source > 0; }
  [[nodiscard]] int open_count() const {
    return static_cast<int>(edges.size() + roots.size() - nodes.size());
  }

  /// Whether limits can keep anyone out after a fault: there is back-feed, or a parallel unit.
  [[nodiscard]] bool limits_restoration() const;

  /// The same grid with these edges left as operated.
  [[nodiscard]] Grid with_fixed(const std::vector<int>& fixed) const;

  /// The open edges that a radial configuration has in each part.
  [[nodiscard]] std::vector<int> ties_by_part() const;

  struct Part;
  /// Each part as a grid of its own.
  [[nodiscard]] std::vector<Part> split() const;

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::shared_ptr<const Timeline> timeline;
  Restoration restoration;
  Graph graph;
  std::vector<int> part_of;  // by node
  int parts = 0;
  int spare_nodes = 0;
  std::vector<int> roots;  // part by part
};

struct Grid::Part {
  Grid grid;
  std::vector<int> edges;  // their numbers in the whole grid
};

}  // namespace reconf
