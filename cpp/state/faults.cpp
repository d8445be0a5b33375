#include "state/faults.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "restore/contingencies.hpp"

namespace reconf {

FaultList list_faults(const Configuration& state, const Control& control) {
  const NetworkModel& network = state.network();
  BranchFaults found =
      list_branch_faults(network.reduction, network.model, state.edges().data(), control);
  const auto violation = [&](const std::optional<Breach>& breach) -> std::optional<Violation> {
    if (!breach) return std::nullopt;
    const bool of_branch = breach->kind == Breach::kOvercurrent;
    return Violation{breach->kind, of_branch ? breach->branch : breach->node,
                     network.reduction.peak_step, breach->value, breach->limit};
  };
  FaultList list{{}, {}, std::move(found.outage_h)};
  for (Contingency& each : found.contingencies) {
    list.zones.push_back({std::move(each.opened), std::move(each.closed), std::move(each.waiting),
                          each.unreachable_kw, each.limited_kw, violation(each.limit),
                          violation(each.broken)});
  }
  for (const auto& [branch, zone, ens_kwh] : found.faults) {
    list.faults.push_back({branch, zone < 0 ? static_cast<int>(list.zones.size()) : zone, ens_kwh});
    // A branch that is open at one end is isolated by opening the other.
    if (zone < 0) list.zones.emplace_back().opened = {branch};
  }
  const auto harm = [&](const BranchFault& fault) {
    const ZoneRestoration& zone = list.zones[fault.zone];
    return std::tuple(zone.unreachable_kw + zone.limited_kw, fault.ens_kwh, -fault.branch);
  };
  std::ranges::sort(list.faults, std::greater(), harm);
  return list;
}

std::optional<std::size_t> first_as_reliable(const NetworkModel& network,
                                             std::span<const OpenBranches> rows, double ceiling,
                                             ThreadPool& pool) {
  std::atomic<std::size_t> first = rows.size();
  const auto check = [&](std::size_t row) {
    if (row >= first) return;
    const std::valarray<bool> closed = network.states(rows.subspan(row, 1));
    const Configuration state(network, std::begin(closed));
    if (limited_ens_exceeds(state.network().model, state.edges().data(), ceiling)) return;
    for (std::size_t seen = first; row < seen && !first.compare_exchange_weak(seen, row);) {
    }
  };
  // Mostly the first will do, and work on the others would only be waited for.
  pool.run(1, [&](std::size_t row, int /*worker*/) { check(row); });
  if (first > 0) pool.run(rows.size() - 1, [&](std::size_t k, int /*worker*/) { check(k + 1); });
  if (first == rows.size()) return std::nullopt;
  return first.load();
}

}  // namespace reconf
