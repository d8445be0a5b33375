#include "search/proof/obstacle.hpp"

#include <algorithm>

namespace reconf {
namespace {

// Far beyond what can be proven. They bound the memory, the time to start, and recursions.
constexpr int kMostTies = 100, kMostSpareNodes = 100;
constexpr std::size_t kMostNodes = 30'000, kMostRoots = 1000;
constexpr double kHighestVoltage = 100;  // pu: a limit above this is none

}  // namespace

Obstacle obstacle_to_proof(const Model& model, const Goal& goal) {
  const Grid& grid = model.grid;
  const auto covered = [](Objective objective) {
    return objective == Objective::kLosses || objective == Objective::kEns ||
           objective == Objective::kSaidi;
  };
  if (goal.size() > 2 || !std::ranges::all_of(goal.objectives, covered))
    return Obstacle::kObjectives;
  if (grid.open_count() > kMostTies || grid.spare_nodes > kMostSpareNodes ||
      grid.nodes.size() > kMostNodes || grid.roots.size() > kMostRoots)
    return Obstacle::kTooLarge;
  if (model.faults.remote_spare_ties && Needs::of(goal.objectives).outage)
    return Obstacle::kRemoteSpareTie;
  if (std::ranges::count(goal.objectives, Objective::kLosses) == 0) return Obstacle::kNone;
  if (model.sweep.varying) return Obstacle::kVaryingPower;
  if (model.sweep.tapped) return Obstacle::kTapControl;
  if (std::ranges::any_of(grid.edges, [](const Edge& edge) { return edge.z.real() < 0; })) {
    return Obstacle::kNegativeResistance;
  }
  const auto unlimited = [](const Node& node) {
    return node.source == 0 && node.v_max > kHighestVoltage;
  };
  return std::ranges::any_of(grid.nodes, unlimited) ? Obstacle::kNoUpperVoltage : Obstacle::kNone;
}

}  // namespace reconf
