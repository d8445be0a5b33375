// How good a state between two switching steps is, as one number that falls as it improves.

#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "search/ranking/ranked_forest.hpp"
#include "search/scorer.hpp"

namespace reconf {

/// The cost, if that is among the goal's objectives. Otherwise the sum of its objectives besides
/// switching, each relative to its value at the start.
class Merit {
 public:
  Merit(const Model& model, Goal goal);
  Merit(const Merit&) = delete;  // its scorer points at its goal
  Merit& operator=(const Merit&) = delete;

  /// Call it first. Values at the `target` stand in for those that are 0 or unknown at the `start`.
  void scale(const std::optional<Measures>& start, const std::optional<Measures>& target);

  /// A state's measures, with back-feed that is taken to be strong enough.
  const Measures& plain(const OpenEdges& open);

  /// The same with back-feed as the goal has it.
  const Measures& in_full(const OpenEdges& open);

  [[nodiscard]] double of(const Measures& measures, int switching) const;

  struct Change {
    double merit, error;
  };
  /// By an exchange of the loop last ranked, without a power flow.
  [[nodiscard]] Change estimate(const RankedForest& ranked, int place) const;

  /// Those that a ranked forest must follow for `estimate`.
  [[nodiscard]] std::vector<Objective> outage_objectives() const;

  /// Whether estimates see all that the merit depends on.
  [[nodiscard]] bool estimates_all() const {
    return !goal_.within_limits && per_loss_ == weight(Objective::kLosses);
  }

 private:
  [[nodiscard]] double weight(Objective objective) const {
    return weights_[static_cast<int>(objective)];
  }

  Goal goal_;
  Scorer scorer_;
  std::unordered_map<std::uint64_t, Measures> plain_, in_full_;
  std::array<double, kObjectiveKinds> weights_{};
  double per_loss_ = 0;  // with voltage and loading, which tend to follow the losses
};

}  // namespace reconf
