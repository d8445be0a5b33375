// Sums over each subtree of a forest, which follow an exchange in time linear in its loop.
//
// A `Subtree` holds the sums, and has + and -. An `Arc` says what of them gets from its head to its
// tail (`lift`), and what it adds to its tail's subtree while it is open (`hanging`).

#pragma once

#include <utility>
#include <vector>

#include "grid/feeder.hpp"
#include "grid/forest.hpp"

namespace reconf {

template <class Arc, class Subtree>
class SubtreeSums {
 public:
  /// `nodes` holds each node's own sums.
  SubtreeSums(std::vector<Arc> arcs, std::vector<Subtree> nodes)
      : arcs_(std::move(arcs)), nodes_(std::move(nodes)), subtrees_(nodes_) {}

  /// Sums up a feeder's subtrees afresh.
  void reset(const Feeder& feeder) {
    for (int at = 0; at < feeder.size(); ++at) subtrees_[feeder.node(at)] = nodes_[feeder.node(at)];
    for (const auto [at, arc] : feeder.open_ends()) add(feeder.node(at), arcs_[arc].hanging);
    for (int at = feeder.size() - 1; at > 0; --at) {
      add(feeder.node(feeder.parent(at)), lift(feeder.arc(at), feeder.node(at)));
    }
  }

  /// Follows an exchange. Call it before the forest makes it.
  void exchange(const Forest& forest, const Loop& loop, int place) {
    take_apart(loop);
    Subtree left = arcs_[loop.arcs[place]].hanging;
    for (int k = place; k > 0; --k) {
      subtrees_[loop.nodes[k]] = left + beside_[k];
      left = lift(loop.arcs[k - 1], loop.nodes[k]);
    }
    Subtree right = arcs_[loop.arcs[place] ^ 1].hanging;
    for (int k = place + 1; k < loop.size(); ++k) {
      subtrees_[loop.nodes[k]] = right + beside_[k];
      right = lift(loop.arcs[k] ^ 1, loop.nodes[k]);
    }
    left = left + beside_[0];
    right = right + beside_[loop.size()];
    int node = loop.nodes[0];
    if (loop.between_roots()) {
      subtrees_[node] = left;
      subtrees_[loop.nodes.back()] = right;
      return;
    }
    // Each side holds the top node's old subtree with only its own part renewed.
    Subtree renewed = left + right - subtrees_[node];
    for (int arc = forest.parent_arc(node); arc >= 0; arc = forest.parent_arc(node)) {
      const int parent = forest.grid().graph.tail(arc);
      const Subtree others = subtrees_[parent] - lift(arc, node);
      subtrees_[node] = renewed;
      renewed = others + lift(arc, node);
      node = parent;
    }
    subtrees_[node] = renewed;
  }

 protected:
  void add(int node, const Subtree& more) { subtrees_[node] = subtrees_[node] + more; }

  [[nodiscard]] Subtree lift(int arc, int head) const { return arcs_[arc].lift(subtrees_[head]); }

  /// Fills `beside_`.
  void take_apart(const Loop& loop) {
    if (beside_.size() < loop.nodes.size()) beside_.resize(loop.nodes.size());
    const int tie = loop.tie;
    for (int k = 0; k < tie; ++k) {
      beside_[k] = subtrees_[loop.nodes[k]] - lift(loop.arcs[k], loop.nodes[k + 1]);
    }
    beside_[tie] = subtrees_[loop.nodes[tie]] - arcs_[loop.arcs[tie]].hanging;
    beside_[tie + 1] = subtrees_[loop.nodes[tie + 1]] - arcs_[loop.arcs[tie] ^ 1].hanging;
    for (int k = tie + 1; k < loop.size(); ++k) {
      beside_[k + 1] = subtrees_[loop.nodes[k + 1]] - lift(loop.arcs[k] ^ 1, loop.nodes[k]);
    }
  }

  std::vector<Arc> arcs_;
  std::vector<Subtree> nodes_, subtrees_;
  std::vector<Subtree> beside_;  // for each node of the loop: its subtree without the loop
};

}  // namespace reconf
