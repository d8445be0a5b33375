// A lower bound on the reduced cost of a set of feeders: that of what they share, plus the least
// that each chain on their border could add.

#pragma once

#include <optional>
#include <vector>

#include "search/proof/beyond_border.hpp"
#include "search/proof/overload.hpp"

namespace reconf {

/// One thread's tools. After `start`, what they give depends on the calls since then alone.
class FeederBound {
 public:
  explicit FeederBound(const ProofGrid& grid);
  FeederBound(const FeederBound&) = delete;  // its parts point to each other
  FeederBound& operator=(const FeederBound&) = delete;

  void start(const Costing& costing, const NodePrices& prices, int head);

  /// The calls below are for the set last traced.
  bool trace(Choices& choices) { return outline_.trace(costs_.head.root, choices); }
  [[nodiscard]] const Outline& outline() const { return outline_; }

  /// True only if all of its feeders do.
  bool breaks_a_limit(const Choices& choices);

  /// The bound. Moves each aim towards the place that gives it.
  double bound(Choices& choices);

  /// What it adds to the last bound that a chain on the border is open at a place, or is closed.
  [[nodiscard]] double excess(int chain, int place) const {
    return by_reach_[skeleton_->ways[2 * chain].offset + place] - best_[chain].cost;
  }
  [[nodiscard]] double excess_if_closed(int chain) const {
    return excess(chain, skeleton_->ways[2 * chain].size());
  }
  /// How much less that is than if it is open at its best place.
  [[nodiscard]] double gain_if_closed(int chain) const { return best_[chain].gain_if_closed; }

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
  /// Whether all feeders hold all nodes of a chain on the border, and their outage is the same from
  /// either side. The tree of the outage then has them all on the chain's first way.
  [[nodiscard]] bool counts_whole(int way) const;
  /// Of the edges at which a chain may be open.
  [[nodiscard]] Faults most_faults(int chain, const Choices& choices) const;
  [[nodiscard]] std::vector<Reach> reaches(const Choices& choices) const;

  void lay_out_flow(const Choices& choices);
  /// Returns the outage of what the feeders share, less its prices.
  double lay_out_outage(const Choices& choices);
  /// Adds a way's part to its chain's costs. False if that has no bound.
  bool cost_places(int way, const Choices& choices);
  /// Returns the least of those, and moves the chain's aim. `way` is on the border.
  double choose(int way, Choice& choice);
  [[nodiscard]] bool with_flow() const { return costs_.per_loss > 0; }

  const ProofGrid* grid_;
  const Skeleton* skeleton_;
  HeadCosts costs_;
  double trunk_hours_ = 0, highest_voltage_ = 0;
  Outline outline_;
  BeyondBorder beyond_;
  FlowBound flow_;
  OutageBound outage_;
  OverloadTest overload_;
  Evaluator evaluator_;
  Reliability reliability_;
  std::vector<std::uint8_t> closed_;  // by edge; all 1 between calls
  std::vector<double> by_reach_;      // the costs of the places on each chain's first way
  struct Best {
    double cost, gain_if_closed;
    int nodes_beyond;  // if it is closed
  };
  std::vector<Best> best_;  // by chain
};

}  // namespace reconf
