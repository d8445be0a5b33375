// How one term of an outage changes with each exchange round a loop, in time linear in the loop.
//
// Only faults and loads on the loop, or hanging from it, change their relation. Whichever edge is
// opened, the loop becomes two chains, one from each end. The outage of every length of chain
// comes from one walk, so two walks price all exchanges.
//
// A `Rule` says what a subtree sums up to (`Subtree`, `lift`) and what a chain costs (`Chain`).

#pragma once

#include <utility>
#include <vector>

#include "evaluate/outage.hpp"
#include "grid/feeder.hpp"
#include "grid/forest.hpp"

namespace reconf {

template <class Rule>
class OutageTerm {
 public:
  using Arc = typename Rule::Arc;
  using Subtree = typename Rule::Subtree;

  /// `nodes` holds each node's own sums; the term adds to `objective`.
  OutageTerm(std::vector<Arc> arcs, std::vector<Subtree> nodes, double Outage::* objective)
      : arcs_(std::move(arcs)),
        nodes_(std::move(nodes)),
        subtrees_(nodes_),
        objective_(objective) {}

  /// Sums up a feeder's subtrees afresh.
  void reset(const Feeder& feeder) {
    for (int at = 0; at < feeder.size(); ++at) subtrees_[feeder.node(at)] = nodes_[feeder.node(at)];
    for (const auto [at, arc] : feeder.open_ends()) add(feeder.node(at), arcs_[arc].hanging);
    for (int at = feeder.size() - 1; at > 0; --at) {
      add(feeder.node(feeder.parent(at)), lift(feeder.arc(at), feeder.node(at)));
    }
  }

  /// Adds the term's change to `changes[place]` for each place of the loop.
  void rank(const Forest& forest, const Loop& loop, Outage* changes) {
    take_apart(loop);
    const int last = loop.size() - 1;
    costs_.resize(beside_.size());
    auto left = loop.between_roots() ? typename Rule::Chain()
                                     : Rule::below(forest, loop.nodes[0], arcs_, subtrees_);
    auto right = left;
    if (loop.between_roots()) {
      left.add(beside_[0]);
      right.add(beside_[last + 1]);
    }
    // Both walks in one loop, since each step of either waits for the one before it.
    for (int place = 0, back = last; place <= last; ++place, --back) {
      const Arc& down = arcs_[loop.arcs[place]];
      const Arc& up = arcs_[loop.arcs[back] ^ 1];
      costs_[place].first = left.ending_at(down);
      costs_[back].second = right.ending_at(up);
      left.add(down);
      right.add(up);
      left.add(beside_[place + 1]);
      right.add(beside_[back]);
    }
    const double now = costs_[loop.tie].first + costs_[loop.tie].second;
    for (int place = 0; place <= last; ++place) {
      changes[place].*objective_ += costs_[place].first + costs_[place].second - now;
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

 private:
  void add(int node, const Subtree& more) { subtrees_[node] = subtrees_[node] + more; }

  [[nodiscard]] Subtree lift(int arc, int head) const {
    return Rule::lift(arcs_[arc], subtrees_[head]);
  }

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
  double Outage::* objective_;
  std::vector<Subtree> beside_;  // for each node of the loop: its subtree without the loop
  std::vector<std::pair<double, double>> costs_;  // by place: of the chain from each end
};

}  // namespace reconf
