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
  /// `weights` are those of ENS and SAIDI. `tie_credit` is taken off for each open remote tie.
  OutageTables(const ProofGrid& grid, const Served& weights, double tie_credit);

  /// Moves a place over an arc, and returns the outage that this adds with its head's laterals.
  double close(int arc, Exposure& place) const;
  [[nodiscard]] double if_open(int arc, const Exposure& place) const {
    return hours_of(arcs_[arc].hanging * place.zone) - credit(arc);
  }
  [[nodiscard]] double credit(int arc) const { return arcs_[arc].credit; }
  /// What surely holds of a place at any node that it feeds.
  [[nodiscard]] Exposure beyond(const Exposure& place) const {
    return {place.hours * anywhere_.waits, place.zone * anywhere_.passes};
  }
  /// The outage that a node adds at a place, without the arc that feeds it.
  double add_node(int node, Exposure& place) const;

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
    double credit;
  };
  struct Piece {  // a node with its laterals
    Faults faults;
    double served, inner;  // the outage from faults that are stopped in the laterals
  };

  std::vector<Arc> arcs_;
  std::vector<Piece> pieces_;
  Device anywhere_;  // all devices in a row, but those at roots
};

/// A tree without its laterals. Its nodes are named as in FlowBound.
class OutageBound {
 public:
  explicit OutageBound(const Grid& grid) : nodes_(2 * grid.edges.size() + 1) {}

  /// Leaves only the root, which is out for `hours` whatever the tree.
  void clear(const OutageTables& tables, int root, double hours);
  void add(int arc, int parent);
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
  static Exposure descend(const Exposure& above, const OutageTables::Device& device, const Subtree& below);
  void start(int node, int grid_node, int parent);

  const OutageTables* tables_ = nullptr;
  std::vector<TreeNode> nodes_;
  std::vector<int> tree_;
  double hours_ = 0, inner_ = 0, served_ = 0;
};

}  // namespace reconf
