// Each node that some feeder must take has a *price*. A feeder's *reduced cost* is its weighted
// cost less the prices of its nodes. As a configuration pays each price once, its cost is the sum
// of all prices and of its feeders' reduced costs, whatever the prices are.

#pragma once

#include <vector>

#include "pareto/point.hpp"
#include "search/proof/skeleton.hpp"

namespace reconf {

/// A feeder, with lower bounds on what it adds to the objectives.
struct Candidate {
  std::vector<Reach> reaches;
  Values values{};
  double cost = 0;  // weighted
};

/// By head.
using Candidates = std::vector<std::vector<Candidate>>;

class NodePrices {
 public:
  /// `by_node` must be 0 but for the skeleton's shared nodes.
  NodePrices(const Skeleton& skeleton, std::vector<double> by_node);

  [[nodiscard]] double of_node(int node) const { return by_node_[node]; }
  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] double of(Reach reach) const {
    return by_reach_[skeleton_->ways[reach.way].offset + reach.place];
  }
  [[nodiscard]] double reduced_cost(const Candidate& feeder) const {
    double cost = feeder.cost;
    for (const Reach reach : feeder.reaches) cost -= of(reach);
    return cost;
  }

  /// Raises the total plus each head's least reduced cost, among the known feeders, by subgradient
  /// steps until it is within `enough` of `target`. Returns it, and adds to `work`.
  double improve(const Candidates& known, double target, double enough, double& work);

 private:
  void add_up();
  /// Returns the bound, and sets how often each node is left out, less 1 for each time it is fed.
  double bound_among(const Candidates& known, std::vector<double>& missing) const;

  const Skeleton* skeleton_;
  std::vector<double> by_node_, by_reach_;
  double total_ = 0;
};

}  // namespace reconf
