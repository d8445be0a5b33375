#include "restore/restorer.hpp"

#include <algorithm>
#include <utility>

#include "grid/split_lines.hpp"
#include "support/random.hpp"

namespace reconf {
namespace {

constexpr int kRootPoint = 1;  // point 0 is not used
constexpr std::size_t kRememberedFeeders = 1U << 13U;

bool is_own_zone(const Edge& edge, const Member& member) {
  return edge.members.size() > 1 && cut_off(member.branch)[kUntilRepair] != 0;
}

/// The same as the edge's, but the count is that of the faults of its manual zone.
Faults zone_faults(const Edge& edge) {
  Faults faults = edge.faults;
  if (edge.members.size() == 1) return faults;
  faults[kFaultCount] = 0;
  for (const Member& member : edge.members) {
    if (!is_own_zone(edge, member)) faults[kFaultCount] += member.faults[kFaultCount];
  }
  return faults;
}

/// The hours a year for which the other units are left to carry the load.
double hours_without(const Member& unit) {
  const Faults hours = unit.faults * cut_off(unit.branch);
  return hours[kUntilRemote] + hours[kUntilManual] + hours[kUntilRepair];
}

/// Less load would only add to what they carry towards the supply.
bool must_shed(const PeakFlow::Survivors& survivors) {
  return !survivors.carry_all && !survivors.feed_in;
}

}  // namespace

std::unique_ptr<Restorer::WholeLines> Restorer::whole_lines(const Model& model) {
  if (std::ranges::none_of(model.grid.nodes, &Node::inner)) return nullptr;
  JoinedLines joined = join_lines(model.grid);
  return std::make_unique<WholeLines>(
      WholeLines{Model(std::move(joined.grid), model.sweep.kernel, model.sweep.general),
                 std::move(joined.switches),
                 {},
                 {}});
}

Restorer::Restorer(const Model& model)
    : whole_(whole_lines(model)),
      grid_(whole_ ? &whole_->model.grid : &model.grid),
      limited_(grid_->limits_restoration()),
      layout_(*grid_),
      flow_(whole_ ? whole_->model : model, layout_),
      backfeed_(*grid_, layout_, flow_) {}

void Restorer::load(const std::uint8_t* closed) {
  flow_.isolate({});
  if (whole_) {
    whole_->closed.assign(closed, closed + grid_->edges.size());
    whole_->turned.clear();
    for (int e = 0; e < std::ssize(grid_->edges); ++e) {
      if (whole_->switches[e] < 0 || closed[whole_->switches[e]] != 0) continue;
      whole_->closed[e] = 0;
      whole_->turned.push_back(e);
    }
    layout_.load(whole_->closed.data(), whole_->turned);
  } else {
    layout_.load(closed);
  }
  flow_.forget_changed_feeders();
}

void Restorer::find_zones(int feeder) {
  nodes_ = layout_.feeder(feeder);
  const int first = layout_.position(nodes_.front());
  points_.assign(2 * nodes_.size(), {});
  const auto add_faults = [&](int point, const Faults& faults) {
    for (const int span : {kUntilRemote, kUntilManual, kUntilRepair}) {
      points_[points_[point].top[span]].faults[span] += faults[span];
    }
    points_[points_[point].top[kUntilRepair]].faults[kFaultCount] += faults[kFaultCount];
  };
  const auto add = [&](int point, int parent, Abilities device, const Faults& faults) {
    const Faults passes = lets_through(device);
    points_[point].parent = parent;
    for (const int span : {kUntilRemote, kUntilManual, kUntilRepair}) {
      points_[point].top[span] = passes[span] != 0 ? points_[parent].top[span] : point;
    }
    add_faults(point, faults);
  };
  for (int at = 0; at < std::ssize(nodes_); ++at) {
    const int node = nodes_[at];
    const int arc = layout_.feeding_arc(node);
    if (arc < 0) {
      add(kRootPoint, 0, kTrips | kRemote | kManual, grid_->nodes[node].faults);
    } else {
      const Edge& edge = grid_->edges[arc / 2];
      const int parent = 2 * (layout_.position(grid_->graph.tail(arc)) - first) + 1;
      add(2 * at, parent, edge.device[arc % 2], zone_faults(edge));
      add(2 * at + 1, 2 * at, edge.device[1 - arc % 2], grid_->nodes[node].faults);
    }
    for (const int out : grid_->graph.arcs_from(node)) {
      if (layout_.closed(out / 2)) continue;
      points_[2 * at + 1].ties += layout_.can_operate(out / 2, kManual) ? 1 : 0;
      points_[2 * at + 1].remote_ties += layout_.can_operate(out / 2, kRemote) ? 1 : 0;
      for (const Member& member : grid_->edges[out / 2].members) {
        if (!layout_.hangs(member, out)) continue;
        Faults passes = lets_through(member.device(out % 2));
        passes[kFaultCount] = passes[kUntilRepair];  // here it counts the faults of a manual zone
        add_faults(2 * at + 1, member.faults * passes);
      }
    }
  }
  for (std::size_t point = points_.size() - 1; point > kRootPoint; --point) {
    points_[points_[point].parent].ties += points_[point].ties;
    points_[points_[point].parent].remote_ties += points_[point].remote_ties;
  }
}

Zone Restorer::zone(int point, Abilities stage) const {
  return {nodes_[point / 2], point % 2 == 0, stage};
}

bool Restorer::is_carried(int point) const {
  int below = point;
  while (below > 0 && points_[below].top[kUntilRepair] == point) below = points_[below].carried;
  return below > 0 && points_[below].ties == points_[point].ties;
}

void Restorer::mark_carried(int point, const Restored& restored) {
  const auto is_tie = [&](int arc) { return !layout_.closed(arc / 2); };
  if (!restored.whole || std::ranges::count_if(restored.arcs, is_tie) != 1) return;
  const int end = grid_->graph.head(restored.arcs.front());
  int below = 2 * (layout_.position(end) - layout_.position(nodes_.front())) + 1;
  for (; below != point; below = points_[below].parent)
    points_[points_[below].parent].carried = below;
}

template <class Visit>
bool Restorer::restore_zones(Subareas subareas, Visit visit) {
  kept_.clear();
  const auto kept = [&](int index) { return index < 0 ? nullptr : &kept_[index]; };
  const auto keep = [&](Restored& restored) {
    kept_.push_back(std::move(restored));
    return static_cast<int>(kept_.size()) - 1;
  };
  for (int at = kRootPoint; at < std::ssize(points_); ++at) {
    Point& point = points_[at];
    point.above = points_[point.parent].above;
    if (point.faults[kUntilManual] > 0 && point.remote_ties > 0) {
      Restored restored = backfeed_.restore(zone(at, kRemote), nullptr, nullptr);
      if (!visit(kUntilManual, at, restored)) return false;
      if (!restored.arcs.empty()) point.restored = keep(restored);
    }
    if (point.faults[kFaultCount] == 0 || point.ties == 0) continue;
    const Restored* above = kept(std::exchange(point.above, -1));
    if (subareas == Subareas::kAssumed && is_carried(at)) continue;
    const Restored* earlier = kept(points_[point.top[kUntilManual]].restored);
    Restored restored = backfeed_.restore(zone(at, kManual), earlier, above);
    if (!visit(kUntilRepair, at, restored)) return false;
    mark_carried(at, restored);
    if (!restored.whole) point.above = keep(restored);
  }
  return true;
}

template <class Visit>
bool Restorer::for_each_unit(Visit visit) {
  for (const int node : nodes_.subspan(1)) {
    const Edge& edge = grid_->edges[layout_.feeding_arc(node) / 2];
    for (int unit = 0; edge.members.size() > 1 && unit < std::ssize(edge.members); ++unit) {
      const Member& member = edge.members[unit];
      if (!is_own_zone(edge, member) || member.faults[kFaultCount] == 0) continue;
      if (!visit(Zone{node, true, kManual, unit}, member)) return false;
    }
  }
  return true;
}

std::uint64_t Restorer::neighbourhood_key(int feeder) const {
  std::uint64_t key = layout_.key(feeder);
  for (const int node : layout_.feeder(feeder)) {
    for (const int arc : grid_->graph.arcs_from(node)) {
      if (layout_.closed(arc / 2)) continue;
      const int other = layout_.feeder_of(grid_->graph.head(arc));
      if (other < 0) return 0;  // a dead part, which may lead to any feeder
      key += mix(layout_.key(other) + arc);
    }
  }
  return key | 1U;
}

bool Restorer::added_outage(Subareas subareas, std::vector<Outage>& by_feeder,
                            const std::function<bool(const Outage&)>& enough) {
  by_feeder.assign(grid_->roots.size(), {});
  if (!limited_) return true;
  if (subareas == Subareas::kAssumed) memory_.resize(kRememberedFeeders);
  Outage sum;
  // First those that are remembered, which may already be enough.
  unknown_.clear();
  for (int feeder = 0; feeder < std::ssize(by_feeder); ++feeder) {
    const std::uint64_t key = subareas == Subareas::kAssumed ? neighbourhood_key(feeder) : 0;
    if (key != 0 && slot(key).key == key) {
      sum += by_feeder[feeder] = slot(key).outage;
    } else {
      unknown_.emplace_back(feeder, key);
    }
  }
  for (const auto& [feeder, key] : unknown_) {
    if (enough && enough(sum)) return false;
    find_zones(feeder);
    Outage& own = by_feeder[feeder];
    const auto add = [&](double hours, const Restored& restored) {
      if (restored.whole) return true;
      own.add_hours(hours, restored.kept_out);
      sum.add_hours(hours, restored.kept_out);
      return !enough || !enough(sum);
    };
    const auto add_zone = [&](int span, int point, const Restored& restored) {
      return add(points_[point].faults[span], restored);
    };
    const auto add_unit = [&](const Zone& lost, const Member& unit) {
      return !must_shed(flow_.without_unit(lost, false)) ||
             add(hours_without(unit), backfeed_.restore(lost, nullptr, nullptr));
    };
    if (!restore_zones(subareas, add_zone) || !for_each_unit(add_unit)) return false;
    if (key != 0) slot(key) = {key, own};
  }
  return true;
}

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
  if (must_shed(survivors)) {
    found = describe(zone, backfeed_.restore(zone, nullptr, nullptr));
    for (const int node : found.waiting) list.outage_h[node] += hours_without(unit);
  } else {
    found.broken = survivors.breach;
  }
  found.survivors_loading = survivors.loading;
  list.by_unit[unit.index] = static_cast<int>(list.contingencies.size());
  list.contingencies.push_back(std::move(found));
}

ContingencyList Restorer::list(const Control& control) {
  ContingencyList list{{},
                       std::vector<FaultOutcome>(grid_->edges.size()),
                       std::vector<FaultOutcome>(grid_->nodes.size()),
                       std::vector<double>(grid_->nodes.size()),
                       {}};
  for (int feeder = 0; feeder < std::ssize(grid_->roots) && !control.cancelled(); ++feeder) {
    find_zones(feeder);
    // By top point: the load that is out in each span, and the contingency.
    std::vector<FaultOutcome> zones(points_.size());
    for (std::size_t at = points_.size() - 1; at >= kRootPoint; --at) {
      const double own = at % 2 == 1 ? grid_->nodes[nodes_[at / 2]].load_kw : 0;
      zones[at].load_kw.fill(zones[at].load_kw[0] + own);
      zones[points_[at].parent].load_kw[0] += zones[at].load_kw[0];
    }
    std::vector<double> hours(points_.size());  // before any back-feed
    for (std::size_t at = kRootPoint; at < points_.size(); ++at) {
      const Faults& own = points_[at].faults;
      hours[at] =
          hours[points_[at].parent] + own[kUntilRemote] + own[kUntilManual] + own[kUntilRepair];
      if (at % 2 == 1) list.outage_h[nodes_[at / 2]] = hours[at];
    }
    const auto record = [&](int span, int point, const Restored& restored) {
      for (const int arc : restored.arcs) {
        const int node = grid_->graph.head(arc);
        if (layout_.feeder_of(node) >= 0) list.outage_h[node] -= points_[point].faults[span];
      }
      double& out = zones[point].load_kw[span];
      out = std::max(out - restored.served.load_kw, 0.0);
      if (span == kUntilRepair) {
        zones[point].contingency = static_cast<int>(list.contingencies.size());
        const Contingency& found =
            list.contingencies.emplace_back(describe(zone(point, kManual), restored));
        out = found.unreachable_kw + found.limited_kw;
      }
      return !control.cancelled();
    };
    restore_zones(Subareas::kConfirmed, record);
    for_each_unit([&](const Zone& lost, const Member& unit) {
      list_unit(lost, unit, list);
      return !control.cancelled();
    });
    for (int at = kRootPoint; at < std::ssize(points_) && !control.cancelled(); ++at) {
      const Point& point = points_[at];
      if (point.faults[kFaultCount] > 0 && point.ties == 0) {
        record(kUntilRepair, at, backfeed_.restore(zone(at, kManual), nullptr, nullptr));
      }
      const int node = nodes_[at / 2];
      FaultOutcome& outcome =
          at % 2 == 1 ? list.by_node[node] : list.by_edge[layout_.feeding_arc(node) / 2];
      for (const int span : {kUntilRemote, kUntilManual, kUntilRepair}) {
        outcome.load_kw[span] = zones[point.top[span]].load_kw[span];
      }
      outcome.contingency = zones[point.top[kUntilRepair]].contingency;
    }
  }
  return list;
}

}  // namespace reconf
