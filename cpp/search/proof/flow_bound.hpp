// A lower bound on the losses of a tree, for flows of any sign: the Lagrangian dual of its branch
// flow equations. docs/methods.md derives it.
//
// Each node has multipliers: the marginal losses of its active and reactive load, and the worth of
// its voltage. Any values give a valid bound. A sweep takes them from an estimate of the power
// flow, and the bound then meets the losses as that estimate converges.
//
// The bound is a sum of one term for each node. It stays valid, with the corrections below, if
// subtrees are cut off or further nodes are added.

#pragma once

#include <vector>

#include "search/proof/flow_tables.hpp"

namespace reconf {

inline double dot(Complex a, Complex b) {
  return a.real() * b.real() + a.imag() * b.imag();
}

/// What a root stands for in one group of time steps.
struct Infeed {
  Interval voltage;
  double estimate = 0;  // of the voltage
  Complex marginal{};   // losses of what it delivers
  double credit = 0;    // the part of its voltage's worth that its trunk has been charged
};

/// Bounds what more nodes add to the losses if one node of the tree feeds them.
class Extension {
 public:
  /// For an arc that is closed, with its head and that node's laterals.
  [[nodiscard]] double if_closed(int arc) const;
  [[nodiscard]] double if_open(int arc) const { return cost(tables_->arcs[arc].if_open); }

  /// False if the series losses of some edge could have a negative weight. There is then no bound.
  [[nodiscard]] bool holds() const { return holds_; }

 private:
  friend class FlowBound;
  [[nodiscard]] double cost(const Draw& draw) const;

  const FlowTables* tables_ = nullptr;
  std::vector<Complex> marginal_;  // by group, times its hours
  Complex positive_, negative_;    // their sums by sign
  double hours_ = 0;
  bool holds_ = true;
};

inline double Extension::cost(const Draw& draw) const {
  return hours_ * draw.least_loss + dot(positive_, {draw.p.low, draw.q.low}) +
         dot(negative_, {draw.p.high, draw.q.high});
}

inline double Extension::if_closed(int arc) const {
  const Complex* load = &tables_->loads_with_laterals[tables_->arcs[arc].head * marginal_.size()];
  double sum = cost(tables_->arcs[arc].if_closed);
  for (const Complex marginal : marginal_) sum += dot(marginal, *load++);
  return sum;
}

/// A node of the tree is named by the arc that feeds it, and the root by `root()`. A node of a
/// lateral may be in the tree twice, and its second name is the arc back.
class FlowBound {
 public:
  explicit FlowBound(const FlowTables& tables);

  /// Forgets all estimates. `loss` is the root's own, for each unit of its voltage.
  void set_root(const std::vector<Infeed>& infeed, double loss);
  [[nodiscard]] int root() const { return static_cast<int>(tables_->arcs.size()); }

  /// Leaves only the root.
  void clear();
  /// `share` of the node's load counts in the estimate. All of it counts in the bound.
  void add(int name, int arc, int parent, double share);
  /// Adds so many mean loads to the estimate alone.
  void expect(int node, double count) { nodes_[node].expected += count; }
  void add_open(int arc, int parent) { nodes_[parent].shunt += tables_->arcs[arc].hanging; }
  [[nodiscard]] int size() const { return static_cast<int>(tree_.size()); }

  /// Improves the estimate, and returns the bound; minus infinity if its numbers overflow.
  double sweep();

  [[nodiscard]] double term(int node) const { return nodes_[node].term; }
  /// What to add if an arc of the tree is opened, once the terms beyond it are taken away.
  [[nodiscard]] double if_cut(int arc) const;
  /// What to add for an open arc beside the tree.
  [[nodiscard]] double if_open(int arc, int parent) const;
  void extend_from(int node, Extension& extension) const;

  /// The estimate of the series losses on the way to a node from its parent.
  [[nodiscard]] double losses(int name) const;
  /// What a node is to a feeder that leaves it by `arc`, which is in the tree, or else -1.
  [[nodiscard]] std::vector<Infeed> as_infeed(int node, int arc) const;

 private:
  struct TreeNode {
    const FlowTables::Arc* arc = nullptr;
    int parent = 0;
    double share = 1, term = 0;
    Shunt shunt;
    Interval voltage;
    bool estimated = false;
    double expected = 0;  // see `expect`
  };
  /// A node in one group of time steps.
  struct Cell {
    Complex flow;  // that arrives; over the voltage once the backward pass has been there
    Complex marginal;
    double voltage, drop;
    double weight;         // of the squared current in the Lagrangian
    double worth, beyond;  // of its voltage, and the part of that which its children pass up
  };

  void backward(int name);
  double forward(int name);
  [[nodiscard]] const Cell* cells(int node) const { return &cells_[node * groups_]; }
  Cell* cells(int node) { return &cells_[node * groups_]; }

  const FlowTables* tables_;
  std::size_t groups_;
  std::vector<Infeed> infeed_;
  double root_loss_ = 0;
  std::vector<int> tree_;  // each arc after its parent
  std::vector<TreeNode> nodes_;
  std::vector<Cell> cells_;
};

}  // namespace reconf
