// A lower bound on the reduced cost of a set of feeders: that of what they share, plus the least
// that each chain on their border could add.

#pragma once

#include <optional>
#include <vector>

#include "search/proof/costing.hpp"
#include "search/proof/feeder_set.hpp"
#include "search/proof/prices.hpp"

namespace reconf {

/// One thread's tools. After `start`, what they give depends on the calls since then alone.
class FeederBound {
 public:
  explicit FeederBound(const ProofGrid& grid);

  void start(const Costing& costing, const NodePrices& prices, int head);

  /// The calls below are for the set last traced.
  bool trace(Choices& choices) { return outline_.trace(root_, choices); }
  [[nodiscard]] const Outline& outline() const { return outline_; }

  /// The bound. Moves each aim towards the place that gives it.
  double bound(Choices& choices, double step);

  /// What it adds to the last bound that a chain on the border is open at a place, or is closed.
  [[nodiscard]] double excess(int chain, int place) const {
    return costs_[skeleton_->ways[2 * chain].offset + place] - least_[chain];
  }
  [[nodiscard]] double excess_if_closed(int chain) const {
    return excess(chain, skeleton_->ways[2 * chain].size());
  }

  /// For a set of one feeder. Nothing if that is known to break a limit.
  std::optional<Candidate> assess(const Choices& choices);
  /// For the same: sets the marginal cost of each of its nodes.
  void find_marginal_costs(const Choices& choices, std::vector<double>& by_node);

  double work = 0;  // nominal nanoseconds, for the caller to take

 private:
  /// A choice as one of its two ways sees it.
  struct Side {
    int first, last, end;  // its arcs before `end` are in the tree of the flow
  };
  [[nodiscard]] Side side(int way, const Choices& choices) const;
  /// The node of the trees that a way's arc leaves.
  [[nodiscard]] int before(int way, int place) const;
  [[nodiscard]] std::vector<Reach> reaches(const Choices& choices) const;

  void lay_out_flow(const Choices& choices);
  /// Returns the outage of what the feeders share, less its prices.
  double lay_out_outage(const Choices& choices);
  /// Adds a way's part to its chain's costs. False if that has no bound.
  bool cost_places(int way, const Choices& choices);
  /// The least that closing a way's last arc adds, with all that it could then feed.
  double least_beyond(int way, Exposure place);
  [[nodiscard]] double least_along(int way, Exposure place) const;
  [[nodiscard]] double flow_if_closed(int arc) const {
    return with_flow_ ? costing_->per_loss * extension_.if_closed(arc) : 0;
  }

  const ProofGrid* grid_;
  const Skeleton* skeleton_;
  const Costing* costing_ = nullptr;
  const NodePrices* prices_ = nullptr;
  int head_ = 0, root_ = 0;
  bool with_flow_ = false;
  Outline outline_;
  FlowBound flow_;
  Extension extension_;
  OutageBound outage_;
  Evaluator evaluator_;
  Reliability reliability_;
  std::vector<std::uint8_t> closed_;  // by edge; all 1 between calls
  std::vector<double> costs_;         // by reach on a chain's first way
  std::vector<double> least_;         // by chain
};

}  // namespace reconf
