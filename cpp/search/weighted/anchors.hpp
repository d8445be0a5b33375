// An *anchor* is the best configuration found for one weighting of the objectives.

#pragma once

#include <utility>
#include <vector>

#include "search/weighted/improver_pool.hpp"

namespace reconf {

struct Anchor {
  Values direction{};  // the weights of the objectives, each in its `unit`
  Sums weights;
  OpenEdges open;
  Sums sums;
  std::vector<int> neighbours;  // those that it learns from
};

class Anchors {
 public:
  /// Descends to each end of the front from the search's points, and spreads anchors between them.
  Anchors(ImproverPool& improvers, const Allowance& allowance, const AnchorParams& params);

  /// Each takes over what its neighbours gained in the last round, descends, and is kicked.
  /// Returns the mean of their relative gains. See `Improver::descend` for `error`.
  double run_round(double kicks_per_tie, double error);

  /// Pairs of anchors between which the front lies. Each anchor is the first of at least one.
  [[nodiscard]] std::vector<std::pair<const Anchor*, const Anchor*>> stretches() const;

  /// By objective: the change that counts as 1 in a direction.
  [[nodiscard]] const Values& unit() const { return unit_; }

 private:
  void find_ends();
  void spread();
  void set_weights(Anchor& anchor, const Values& typical) const;
  template <class Job>
  void improve_each(Job job);

  AnchorParams params_;
  ImproverPool& improvers_;
  Allowance allowance_;
  int objectives_;
  std::vector<Anchor> anchors_;
  Values unit_{};
};

}  // namespace reconf
