// One span of an outage without back-feed: a fault keeps out all beyond the nearest device that
// stops it. The ranking of this term is exact.
//
// Only faults and loads on the loop, or hanging from it, change their relation. Whichever edge is
// opened, the loop becomes two chains, one from each end. The outage of every length of chain
// comes from one walk, so two walks price all exchanges.

#pragma once

#include <utility>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "search/ranking/subtree_sums.hpp"

namespace reconf {

/// What an objective counts at a node, and where it goes.
struct Counted {
  double Node::* served;
  double Outage::* objective;
};

struct SpanSums {
  double faults = 0;  // that no device stops on the way to its top
  double served = 0;

  SpanSums operator+(const SpanSums& b) const { return {faults + b.faults, served + b.served}; }
  SpanSums operator-(const SpanSums& b) const { return {faults - b.faults, served - b.served}; }
};

struct SpanArc {
  double at_tail, at_head;  // 1 if faults get through there, else 0
  double faults;
  SpanSums hanging;

  [[nodiscard]] SpanSums lift(const SpanSums& beyond) const {
    return {(beyond.faults * at_head + faults) * at_tail, beyond.served};
  }
};

class SpanTerm : public SubtreeSums<SpanArc, SpanSums> {
 public:
  /// The spans `first` to `last`, which the same devices stop.
  SpanTerm(const Model& model, Counted counted, int first, int last);

  /// Adds the term's change to `changes[place]` for each place of the loop.
  void rank(const Forest& forest, const Loop& loop, Outage* changes);

 private:
  /// The usual loop: faults are stopped where it leaves its two ends, and nowhere else on it. The
  /// outage of each side is then the product of its sums, and needs no walk.
  [[nodiscard]] bool joins_two_zones(const Loop& loop) const;
  void rank_two_zones(const Loop& loop, Outage* changes) const;
  void rank_chains(const Forest& forest, const Loop& loop, Outage* changes);
  /// What is served beyond the nearest device above a node.
  [[nodiscard]] double zone_above(const Forest& forest, int node) const;

  double Outage::* objective_;
  std::vector<std::pair<double, double>> costs_;  // by place: of the chain from each end
};

}  // namespace reconf
