// Combines feeders, one for each head, into configurations.
//
// Each feeder marks its nodes, and in a second set of bits the nodes that it leaves to others on
// the chains of its border. Feeders fit together if no bit is marked twice.

#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "search/proof/budget.hpp"
#include "search/proof/prices.hpp"

namespace reconf {

class Partitions {
 public:
  /// `constant` is what all configurations add to the values of their feeders.
  Partitions(const Grid& grid, const Skeleton& skeleton, const Candidates& feeders,
             const NodePrices& prices, const Values& constant);

  struct Visitor {
    /// False if no configuration with these values or higher ones is wanted.
    std::function<bool(const Values&)> wants;
    std::function<void(const std::vector<const Candidate*>&)> visit;
  };

  /// Visits one of `shares` parts of the configurations whose reduced costs add up to `most` or
  /// less.
  void visit(double most, std::size_t share, std::size_t shares, const Visitor& visitor,
             ProofBudget& budget) const;

 private:
  class Walk;
  struct Entry {
    double cost;  // reduced
    const Candidate* feeder;
    const std::uint64_t* bits;
  };
  using List = std::vector<Entry>;  // of one head, cheapest first

  std::size_t words_;
  std::vector<std::uint64_t> bits_, needed_;
  std::vector<List> lists_;
  Values constant_;
};

}  // namespace reconf
