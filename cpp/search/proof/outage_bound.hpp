// A lower bound on a weighted sum of ENS and SAIDI for every feeder that holds a given tree.
//
// An outage is a sum of products of fault hours and what is served, none negative, so more nodes
// only add to it. Remote ties are the exception. Where there are any, all beyond a remote device is
// taken to be restored by one.

#pragma once

#include <span>
#include <vector>

#include "search/proof/proof_grid.hpp"

namespace reconf {

inline Faults in_each_span(double value) {
  return {value, value, value, value};
}

inline double hours_of(const Faults& faults) {
  return faults[kUntilRemote] + faults[kUntilManual] + faults[kUntilRepair];
}

/// Where the faults of trees that never change are stopped, by node.
struct FixedFaults {
  explicit FixedFaults(const Model& model);

  /// Takes in a tree's arcs, each after the one that feeds it.
  void add(const Model& model, std::span<const int> arcs);

  std::vector<Faults> reaching;  // its own, and those from beyond it
  std::vector<Faults> stopped;   // on the arc that feeds it
};

/// A place in a tree. By span of an outage: the fault hours that keep it out, and what its own
/// faults keep out.
struct Exposure {
  Faults hours{}, zone{};
};

class OutageTables {
 public:
  /// `weights` are those of ENS and SAIDI.
  OutageTables(const ProofGrid& grid, const Served& weights);

  /// Moves a place over an arc, and returns the outage that this adds with its head's laterals.
  double close(int arc, Exposure& place) const;
  [[nodiscard]] double if_open(int arc, const Exposure& place) const {
    return hours_of(arcs_[arc].hanging * place.zone);
  }
  /// What surely holds at a junction that is fed through another one, given that one's exposure.
  [[nodiscard]] Exposure beyond(const Exposure& place, int from, int to) const {
    const Exposure& way = between_[junction_number_[from] * junctions_ + junction_number_[to]];
    return {(place.hours + way.hours) * anywhere_.waits,
            (place.zone + way.zone) * anywhere_.passes};
  }

  /// Whether no device but at a root makes any difference. Only what a feeder holds then counts,
  /// and not where.
  [[nodiscard]] bool is_one_zone() const { return one_zone_; }
  [[nodiscard]] const Faults& faults(int arc) const { return arcs_[arc].faults; }

 private:
  friend class OutageBound;
  /// By span: 1 if faults get through, and 1 if what lies beyond waits for those before it.
  struct Device {
    Faults passes{1, 1, 1, 1}, waits{1, 1, 1, 1};
  };
  struct Arc {
    int head;
    Device at_tail, at_head;
    Faults faults, hanging;
  };
  struct Piece {  // a node with its laterals
    Faults faults;
    double served, inner;  // the outage from faults that are stopped in the laterals
  };

  void find_distances(const ProofGrid& grid);

  std::vector<Arc> arcs_;
  std::vector<Piece> pieces_;
  std::size_t junctions_ = 0;
  std::vector<std::size_t> junction_number_;  // by node
  std::vector<Exposure> between_;  // by two junctions: the least that a way between them adds
  bool one_zone_ = true;
  Device anywhere_;  // all devices in a row, but those at roots
};

inline double OutageTables::close(int arc, Exposure& place) const {
  const Arc& own = arcs_[arc];
  const Piece& piece = pieces_[own.head];
  const Faults on_arc = place.zone * own.at_tail.passes;
  const Faults hours = (place.hours * own.at_tail.waits + own.faults) * own.at_head.waits;
  place = {hours + piece.faults, on_arc * own.at_head.passes + in_each_span(piece.served)};
  return piece.inner + hours_of(hours) * piece.served +
         hours_of(own.faults * on_arc + piece.faults * place.zone);
}

/// A tree without its laterals. Its nodes are named as in FlowBound.
class OutageBound {
 public:
  explicit OutageBound(const Grid& grid) : nodes_(2 * grid.edges.size() + 1) {}

  /// Leaves only the root, which is out for `hours` whatever the tree.
  void clear(const OutageTables& tables, int root, double hours);
  void add(int arc, int parent);
  void add_faults(int node, const Faults& faults) {
    nodes_[node].own.faults = nodes_[node].own.faults + faults;
  }
  /// Returns the tree's outage, and finds each node's exposure.
  double settle();
  [[nodiscard]] const Exposure& at(int node) const { return nodes_[node].exposure; }
  /// Of a node, with its arc and its laterals.
  [[nodiscard]] double marginal_cost(int arc) const;

 private:
  struct Subtree {
    Faults faults, served;
  };
  struct TreeNode {
    int parent;
    Subtree own, on_arc;
    Exposure exposure;
  };
  static Exposure descend(const Exposure& above, const OutageTables::Device& device,
                          const Subtree& below);
  void start(int node, int grid_node, int parent);

  const OutageTables* tables_ = nullptr;
  std::vector<TreeNode> nodes_;
  std::vector<int> tree_;
  double hours_ = 0, inner_ = 0, served_ = 0;
};

}  // namespace reconf
