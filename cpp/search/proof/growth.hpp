// Finds the feeders of one head whose reduced cost is below a cutoff, by branch and bound.
//
// It first decides, for one chain on the border after another, whether that is closed. With all of
// those decided, it halves the ranges in which the others are open. A bound that does not rule out
// a set of feeders still takes from each chain the choices that it does rule out.

#pragma once

#include <deque>
#include <limits>
#include <vector>

#include "search/proof/budget.hpp"
#include "search/proof/feeder_bound.hpp"

namespace reconf {

/// One thread's tools. Its results hold only if the budget is not spent afterwards.
class Growth {
 public:
  static constexpr int kAnyChanges = std::numeric_limits<int>::max();

  Growth(const ProofGrid& grid, ProofBudget& budget);

  /// The feeders that it meets on its way down from a known one to the least. It tries those that
  /// differ from it in whether they close up to `changes` chains.
  std::vector<Candidate> find_least(const Costing& costing, const NodePrices& prices, int head,
                                    const Candidate& known, int changes);

  /// All up to the cutoff. It stops once it has found more than `most`. If it meets one below
  /// `expected`, the list would be of no use, and it goes on as `find_least`.
  std::vector<Candidate> list(const Costing& costing, const NodePrices& prices, int head,
                              double expected, double cutoff, std::size_t most);

  /// Adds a configuration's feeders to `known`, and sets its nodes' marginal costs.
  void take_apart(const Costing& costing, const std::uint8_t* closed, Candidates& known,
                  std::vector<double>& marginal_costs);

 private:
  std::vector<Candidate> run(const Costing& costing, const NodePrices& prices, int head,
                             int changes);
  /// Searches the set at this depth of the stack, with up to `changes` more chains unlike `guide_`.
  void explore(std::size_t depth, int changes);
  [[nodiscard]] bool has_choice(const Choices& choices) const;
  /// The chain to branch on, by the last bound.
  [[nodiscard]] int next_chain(const Choices& choices) const;
  /// True if it has closed a chain.
  bool narrow(Choices& choices, double slack) const;
  void record(const Choices& choices);

  const Skeleton* skeleton_;
  ProofBudget* budget_;
  FeederBound bound_;
  const NodePrices* prices_ = nullptr;
  std::deque<Choices> stack_;
  std::vector<Candidate> found_;
  double cutoff_ = 0, kept_below_ = 0;
  double lowered_below_ = 0;  // a feeder below this lowers the cutoff to its own cost
  std::size_t most_ = 0;
  std::vector<std::uint8_t> guide_;  // by chain: 1 if it is closed
};

}  // namespace reconf
