#include "restore/contingencies.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "evaluate/evaluator.hpp"
#include "evaluate/meshed_taps.hpp"

namespace reconf {
namespace {

/// The load that a branch's fault keeps out in each span; nothing if the branch is dead.
std::optional<FaultOutcome> outcome_of(const Reduction& reduction, const Layout& layout,
                                       const ContingencyList& list, int b) {
  const Branch& branch = reduction.network.branches[b];
  const int edge = reduction.edge_of[b];
  const auto node = [&](int end) { return reduction.node_of[branch.bus[end]]; };
  if (edge < 0) {
    if (!branch.closed || layout.feeder_of(node(0)) < 0) return std::nullopt;
    return list.by_node[node(0)];
  }
  if (layout.closed(edge)) {
    if (layout.feeder_of(reduction.grid.edges[edge].node[0]) < 0) return std::nullopt;
    const auto unit = list.by_unit.find(b);
    if (unit == list.by_unit.end()) return list.by_edge[edge];
    // Once it is cut off, only those are out whom the other units cannot carry.
    const double shed = list.contingencies[unit->second].limited_kw;
    const Faults& before = list.by_edge[edge].load_kw;
    const Faults after = cut_off(branch);
    return FaultOutcome{before - before * after + Faults{shed, shed, shed, 0} * after,
                        unit->second};
  }
  const int end = branch.hangs_from(0) ? 0 : 1;
  if (!branch.hangs_from(end) || layout.feeder_of(node(end)) < 0) return std::nullopt;
  const FaultOutcome& at_node = list.by_node[node(end)];
  return FaultOutcome{at_node.load_kw * lets_through(branch.device[end]),
                      branch.device[end] == 0 ? at_node.contingency : -1};
}

void name_branches_and_buses(const Reduction& reduction, std::vector<Contingency>& contingencies) {
  const Grid& grid = reduction.grid;
  std::vector<std::vector<int>> buses_of(grid.nodes.size());
  for (int bus = 0; bus < std::ssize(reduction.node_of); ++bus) {
    buses_of[reduction.node_of[bus]].push_back(bus);
  }
  for (Contingency& each : contingencies) {
    for (std::vector<int>* edges : {&each.opened, &each.closed}) {
      for (const int edge : std::exchange(*edges, {})) {
        for (const Member& member : grid.edges[edge].members) edges->push_back(member.index);
      }
      std::ranges::sort(*edges);
    }
    for (const int node : std::exchange(each.waiting, {})) {
      each.waiting.insert(each.waiting.end(), buses_of[node].begin(), buses_of[node].end());
    }
    std::ranges::sort(each.waiting);
    for (auto* breach : {&each.limit, &each.broken}) {
      if (!*breach) continue;
      (*breach)->node = buses_of[(*breach)->node].front();
      (*breach)->step = reduction.peak_step;
    }
  }
}

/// Restorations are for the highest consumption. But what overloads the units beside a lost one is
/// often the highest generation, which a planner must hear of too.
void flag_overloads_by_generation(const Reduction& reduction, const std::uint8_t* edges,
                                  const std::map<int, int>& by_unit,
                                  std::vector<Contingency>& contingencies) {
  if (by_unit.empty() || reduction.generation_step == reduction.peak_step) return;
  std::vector<std::uint8_t> closed = reduction.branch_states(edges);
  MeshedTaps taps(reduction);
  for (const auto& [unit, contingency] : by_unit) {
    std::optional<Breach>& broken = contingencies[contingency].broken;
    closed[unit] = 0;
    if (!broken && taps.settle(closed, {&unit, 1}, reduction.generation_step)) {
      double worst = 1 + EmergencyLimits::kTolerance;
      for (const Member& other : reduction.grid.edges[reduction.edge_of[unit]].members) {
        if (other.index == unit) continue;
        const double share = taps.flow().loading(other.index) / other.branch.emergency_loading;
        if (share <= worst) continue;
        worst = share;
        const double amperes = taps.flow().current_a(other.index);
        broken = {Breach::kOvercurrent, other.branch.bus[0],      other.index, amperes,
                  amperes / share,      reduction.generation_step};
      }
    }
    closed[unit] = 1;
  }
}

}  // namespace

BranchFaults list_branch_faults(const Reduction& reduction, const Model& model,
                                const std::uint8_t* closed, Control& control, bool within_limits) {
  Restorer restorer(model);
  restorer.load(closed);
  ContingencyList list = restorer.list(control, within_limits);
  BranchFaults found;
  for (int b = 0; b < std::ssize(reduction.network.branches); ++b) {
    const Branch& branch = reduction.network.branches[b];
    const auto outcome = outcome_of(reduction, restorer.layout(), list, b);
    if (!outcome || branch.failures == 0) continue;
    const Faults energy = outcome->load_kw * faults_of(branch, reduction.network.restoration);
    found.faults.push_back({b, outcome->contingency,
                            energy[kUntilRemote] + energy[kUntilManual] + energy[kUntilRepair]});
  }
  for (const int node : reduction.node_of)
    found.outage_h.push_back(std::max(list.outage_h[node], 0.0));
  found.contingencies = std::move(list.contingencies);
  name_branches_and_buses(reduction, found.contingencies);
  flag_overloads_by_generation(reduction, closed, list.by_unit, found.contingencies);
  for (const auto& [unit, contingency] : list.by_unit) {
    std::vector<int>& opened = found.contingencies[contingency].opened;
    if (!std::ranges::binary_search(opened, unit))
      opened.insert(std::ranges::lower_bound(opened, unit), unit);
  }
  for (BranchFaults::Fault& fault : found.faults) {
    if (fault.contingency >= 0) continue;
    // A branch that is open at one end is isolated by opening the other.
    fault.contingency = static_cast<int>(found.contingencies.size());
    found.contingencies.emplace_back().opened = {fault.branch};
  }
  std::ranges::sort(found.faults, std::greater(), [&](const BranchFaults::Fault& fault) {
    const Contingency& own = found.contingencies[fault.contingency];
    return std::tuple(own.unreachable_kw + own.limited_kw, fault.ens_kwh, -fault.branch);
  });
  return found;
}

bool limited_ens_exceeds(const Model& model, const std::uint8_t* closed, double ceiling,
                         const Control& control) {
  Evaluator evaluator(model, Needs::of({Objective::kEns}));
  const double room = ceiling - evaluator.evaluate(closed).value_or(Measures{}).outage.ens;
  if (room < 0) return true;
  Restorer restorer(model);
  restorer.load(closed);
  return !restorer.add_outage(Restorer::Subareas::kConfirmed, [&](const Outage& sum, double) {
    return sum.ens > room || control.cancelled();
  });
}

}  // namespace reconf
