#include "plan/merit.hpp"

#include <algorithm>
#include <utility>

namespace reconf {
namespace {

constexpr unsigned kPlanCacheBits = 8;  // of the cache of feeders: a plan meets few
constexpr double kTypicalError = 0.05;  // of an estimate of losses, as a share of its scale

std::uint64_t name_of(const OpenEdges& open) {
  std::uint64_t key = 0;
  for (const int edge : open) key ^= mix(edge + 1);
  return key;
}

}  // namespace

Merit::Merit(const Model& model, Goal goal)
    : goal_(std::move(goal)),
      scorer_(model, goal_, {true, Needs::of(goal_.objectives).extremes}, kPlanCacheBits) {}

void Merit::scale(const std::optional<Measures>& start, const std::optional<Measures>& target) {
  const auto set = [&](Objective objective, double value) {
    weights_[static_cast<int>(objective)] = value;
  };
  const auto per_unit = [&](Objective objective) {
    for (const auto& measures : {start, target}) {
      const double value = measures ? measures->value(objective, 0, {}) : 0;
      if (value > 0 && value < kInfinity) return 1 / value;
    }
    return 0.0;
  };
  if (std::ranges::count(goal_.objectives, Objective::kCost) > 0) {
    set(Objective::kLosses, goal_.prices.losses);
    set(Objective::kEns, goal_.prices.ens);
    set(Objective::kSwitching, goal_.prices.switching);
  } else {
    for (const Objective objective : goal_.objectives) {
      if (objective != Objective::kSwitching) set(objective, per_unit(objective));
    }
  }
  per_loss_ = weight(Objective::kLosses);
  for (const Objective objective : {Objective::kVoltage, Objective::kLoading}) {
    if (weight(objective) > 0) per_loss_ += per_unit(Objective::kLosses);
  }
}

const Measures& Merit::plain(const OpenEdges& open) {
  const auto [known, is_new] = plain_.try_emplace(name_of(open));
  if (is_new) {
    scorer_.evaluate(open, 0);
    known->second = scorer_.measures();
  }
  return known->second;
}

const Measures& Merit::in_full(const OpenEdges& open) {
  if (!goal_.within_limits) return plain(open);
  const auto [known, is_new] = in_full_.try_emplace(name_of(open));
  if (is_new) {
    scorer_.evaluate(open, 0);
    plain_[known->first] = scorer_.measures();
    scorer_.add_restorations();
    known->second = scorer_.measures();
  }
  return known->second;
}

double Merit::of(const Measures& measures, int switching) const {
  double sum = 0;
  for (int k = 0; k < kObjectiveKinds; ++k) {
    if (weights_[k] == 0) continue;
    sum += weights_[k] * measures.value(static_cast<Objective>(k), switching, {});
  }
  return sum;
}

std::vector<Objective> Merit::outage_objectives() const {
  std::vector<Objective> found = {Objective::kLosses};
  for (const Objective objective : {Objective::kEns, Objective::kSaidi, Objective::kSaifi}) {
    if (weight(objective) > 0) found.push_back(objective);
  }
  return found;
}

Merit::Change Merit::estimate(const RankedForest& ranked, int place) const {
  const auto [losses, error_scale] = ranked.loss_change(place);
  const Outage& outage = ranked.outage_change(place);
  return {per_loss_ * losses + weight(Objective::kEns) * outage.ens +
              weight(Objective::kSaidi) * outage.saidi + weight(Objective::kSaifi) * outage.saifi,
          per_loss_ * error_scale * kTypicalError};
}

}  // namespace reconf
