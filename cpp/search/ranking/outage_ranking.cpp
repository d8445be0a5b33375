#include "search/ranking/outage_ranking.hpp"

#include <algorithm>

namespace reconf {

OutageRanking::OutageRanking(const Model& model, const Goal& goal) {
  const bool remote_switches = std::ranges::any_of(model.grid.edges, [](const Edge& edge) {
    return std::ranges::any_of(
        edge.device, [](Abilities device) { return (device & (kRemote | kTrips)) == kRemote; });
  });
  const bool has_ens = std::ranges::count(goal.objectives, Objective::kEns) > 0;
  for (Objective objective : goal.objectives) {
    if (objective == Objective::kCost && !has_ens) objective = Objective::kEns;
    if (objective == Objective::kSaifi) {
      spans_.emplace_back(model, Counted{&Node::customers, &Outage::saifi}, kFaultCount,
                          kFaultCount);
    }
    if (objective != Objective::kEns && objective != Objective::kSaidi) continue;
    const Counted counted = objective == Objective::kEns
                                ? Counted{&Node::load_kw, &Outage::ens}
                                : Counted{&Node::customers, &Outage::saidi};
    const auto add = [&](int first, int last) { spans_.emplace_back(model, counted, first, last); };
    add(kUntilRemote, remote_switches ? kUntilRemote : kUntilManual);
    if (remote_switches) add(kUntilManual, kUntilManual);
    if (!model.grid.restoration.backfeed) add(kUntilRepair, kUntilRepair);
    if (model.faults.remote_ties) backfeeds_.emplace_back(model, counted);
  }
}

}  // namespace reconf
