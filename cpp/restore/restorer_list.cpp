// The part of `Restorer` that says what follows each fault.

#include <algorithm>
#include <utility>

#include "restore/restorer.hpp"

namespace reconf {

Contingency Restorer::describe(const Zone& zone, const Restored& restored) {
  const Graph& graph = grid_->graph;
  Contingency found;
  const auto isolated = [&](int node) { return flow_.supply(node) == Supply::kIsolated; };
  const auto feeds = [&](int arc) {
    return flow_.live(graph.head(arc)) && flow_.feeding_arc(graph.head(arc)) == arc;
  };
  for (const int node : layout_.subtree(zone.top)) {
    const int arc = layout_.feeding_arc(node);
    const bool starts = node == zone.top && (zone.lost < 0 || !feeds(arc));
    if (arc >= 0 && (starts || isolated(node) != isolated(graph.tail(arc)))) {
      found.opened.push_back(arc / 2);
    }
    if (flow_.live(node)) continue;
    found.waiting.push_back(node);
    if (!backfeed_.can_reach(node)) found.unreachable_kw += grid_->nodes[node].load_kw;
  }
  for (const int node : flow_.backfed()) {
    for (const int arc : graph.arcs_from(node)) {
      if (!layout_.closed(arc / 2) && feeds(arc ^ 1)) found.closed.push_back(arc / 2);
      if (layout_.closed(arc / 2) && !feeds(arc) && !feeds(arc ^ 1))
        found.opened.push_back(arc / 2);
    }
  }
  std::ranges::sort(found.opened);
  found.opened.erase(std::ranges::unique(found.opened).begin(), found.opened.end());
  found.limited_kw = restored.kept_out.load_kw;
  if (zone.lost < 0) found.broken = flow_.breach_before_zone();
  if (!restored.whole) found.limit = backfeed_.next_breach();
  return found;
}

void Restorer::list_unit(const Zone& zone, const Member& unit, ContingencyList& list) {
  const PeakFlow::Survivors survivors = flow_.without_unit(zone, true);
  Contingency found;
  if (survivors.must_shed()) {
    found = describe(zone, backfeed_.restore(zone, nullptr, nullptr));
    for (const int node : found.waiting) list.outage_h[node] += hours_without(unit);
  } else {
    found.broken = survivors.breach;
  }
  found.survivors_loading = survivors.loading;
  list.by_unit[unit.index] = static_cast<int>(list.contingencies.size());
  list.contingencies.push_back(std::move(found));
}

void Restorer::list_feeder(Control& control, ContingencyList& list) {
  const auto nodes = zones_.nodes();
  // By top point: the load that is out in each span, and the contingency.
  std::vector<FaultOutcome> outcomes(zones_.size());
  for (int at = zones_.size() - 1; at >= Zones::kRootPoint; --at) {
    const double own = at % 2 == 1 ? grid_->nodes[nodes[at / 2]].load_kw : 0;
    outcomes[at].load_kw.fill(outcomes[at].load_kw[0] + own);
    outcomes[zones_[at].parent].load_kw[0] += outcomes[at].load_kw[0];
  }
  std::vector<double> hours(zones_.size());  // before any back-feed
  for (int at = Zones::kRootPoint; at < zones_.size(); ++at) {
    const Faults& own = zones_[at].faults;
    hours[at] =
        hours[zones_[at].parent] + own[kUntilRemote] + own[kUntilManual] + own[kUntilRepair];
    if (at % 2 == 1) list.outage_h[nodes[at / 2]] = hours[at];
  }
  int reported = 0;
  const auto record = [&](int span, int point, const Restored& restored) {
    for (const int arc : restored.arcs) {
      const int node = grid_->graph.head(arc);
      if (layout_.feeder_of(node) >= 0) list.outage_h[node] -= zones_[point].faults[span];
    }
    double& out = outcomes[point].load_kw[span];
    out = std::max(out - restored.served.load_kw, 0.0);
    if (span == kUntilRepair) {
      outcomes[point].contingency = static_cast<int>(list.contingencies.size());
      const Contingency& found =
          list.contingencies.emplace_back(describe(zones_.zone(point, kManual), restored));
      out = found.unreachable_kw + found.limited_kw;
    }
    const int passed = std::max(point - reported, 0);
    reported += passed;
    control.advance(passed / (2 * static_cast<double>(grid_->nodes.size())));
    return !control.cancelled();
  };
  restore_zones(Trust::kNone, record);
  for_each_unit([&](const Zone& lost, const Member& unit) {
    list_unit(lost, unit, list);
    return !control.cancelled();
  });
  for (int at = Zones::kRootPoint; at < zones_.size() && !control.cancelled(); ++at) {
    const Zones::Point& point = zones_[at];
    if (point.faults[kFaultCount] > 0 && point.ties[Zones::index(kManual)] == 0) {
      record(kUntilRepair, at, backfeed_.restore(zones_.zone(at, kManual), nullptr, nullptr));
    }
    const int node = nodes[at / 2];
    FaultOutcome& outcome =
        at % 2 == 1 ? list.by_node[node] : list.by_edge[layout_.feeding_arc(node) / 2];
    for (const int span : {kUntilRemote, kUntilManual, kUntilRepair}) {
      outcome.load_kw[span] = outcomes[point.top[span]].load_kw[span];
    }
    outcome.contingency = outcomes[point.top[kUntilRepair]].contingency;
  }
}

ContingencyList Restorer::list(Control& control, bool within_limits) {
  ContingencyList list{{},
                       std::vector<FaultOutcome>(grid_->edges.size()),
                       std::vector<FaultOutcome>(grid_->nodes.size()),
                       std::vector<double>(grid_->nodes.size()),
                       {}};
  backfeed_.set_haste(false);
  flow_.require(within_limits ? PeakFlow::Proof::kSafe : PeakFlow::Proof::kNone);
  for (int feeder = 0; feeder < std::ssize(grid_->roots) && !control.cancelled(); ++feeder) {
    zones_.find(feeder);
    list_feeder(control, list);
  }
  return list;
}

}  // namespace reconf
