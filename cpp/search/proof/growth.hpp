// Finds the feeders of one head whose reduced cost is below a cutoff, by branch and bound.
//
// It first decides, for one chain on the border after another, whether that is closed. With all of
// those decided, it halves the ranges in which the others are open. A bound that does not rule out
// a set of feeders still takes from each chain the choices that it does rule out.

#pragma once

#include <deque>
#include <vector>

#include "search/proof/budget.hpp"
#include "search/proof/feeder_bound.hpp"

namespace reconf {

/// One thread's tools. Its results hold only if the budget is not spent afterwards.
class Growth {
 public:
  Growth(const ProofGrid& grid, ProofBudget& budget);

  /// The feeders that it met on the way to the least reduced cost, which replaces `least` if it is
  /// lower.
  std::vector<Candidate> find_least(const Costing& costing, const NodePrices& prices, int head,
                                    double& least);

  /// It stops once it has found more than `most`.
  std::vector<Candidate> list(const Costing& costing, const NodePrices& prices, int head,
                              double cutoff, std::size_t most);

  /// Adds a configuration's feeders to `known`, and sets its nodes' marginal costs.
  void take_apart(const Costing& costing, const std::uint8_t* closed, Candidates& known,
                  std::vector<double>& marginal_costs);

 private:
  std::vector<Candidate> run(const Costing& costing, const NodePrices& prices, int head);
  /// Searches the set on top of the stack.
  void explore(std::size_t depth);
  /// The chain to branch on; -1 if the set has one feeder.
  [[nodiscard]] int next_chain(const Choices& choices) const;
  void narrow(Choices& choices, double slack) const;
  void record(const Choices& choices);

  const Skeleton* skeleton_;
  ProofBudget* budget_;
  FeederBound bound_;
  const NodePrices* prices_ = nullptr;
  std::deque<Choices> stack_;
  std::vector<Candidate> found_;
  double cutoff_ = 0, kept_below_ = 0;
  bool lowers_cutoff_ = false;
  std::size_t most_ = 0;
};

}  // namespace reconf
