#pragma once

#include <vector>

#include "search/proof/growth.hpp"

namespace reconf {

/// A stretch on its way to good prices and a lower bound.
class Pricing {
 public:
  /// Starts at the marginal costs in the stretch's best point, which has these closed edges.
  Pricing(const ProofGrid& grid, const Goal& goal, const Stretch& stretch,
          const std::vector<std::uint8_t>& closed, Growth& growth);

  /// Keeps the cheapest of these feeders. Calls for different heads may run side by side.
  void learn(int head, const std::vector<Candidate>& feeders);

  /// Improves the prices unless they are `settled`. Adds to `work`.
  void reprice(double& work);
  /// To be called if each head's least reduced cost at the present prices is known.
  void certify() { certified_ = std::max(certified_, estimate()); }

  [[nodiscard]] const Costing& costing() const { return costing_; }
  [[nodiscard]] const NodePrices& prices() const { return prices_; }
  [[nodiscard]] double certified() const { return certified_; }

  /// Whether more feeders have lately made little difference.
  [[nodiscard]] bool settled() const;
  /// Among the known feeders. There is one for each head if the slack is finite.
  [[nodiscard]] const Candidate& cheapest(int head) const;
  [[nodiscard]] double least(int head) const;
  /// The lower bound that the prices give if no cheaper feeders are left to find.
  [[nodiscard]] double estimate() const;
  /// What the feeders' reduced costs may add up to, and by how much that passes their least.
  [[nodiscard]] double room() const;
  [[nodiscard]] double slack() const;
  /// By how much the bound may fall short at little cost.
  [[nodiscard]] double tolerance() const;

 private:
  [[nodiscard]] double constant() const { return costing_.weigh(costing_.trunk.constant); }

  Costing costing_;
  Candidates known_;
  NodePrices prices_;
  double hope_ = kInfinity;  // the estimate when the prices were last improved
  double certified_ = -kInfinity;
};

}  // namespace reconf
