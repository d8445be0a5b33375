#include "restore/zones.hpp"

namespace reconf {
namespace {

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

}  // namespace

bool is_own_zone(const Edge& edge, const Member& member) {
  return edge.members.size() > 1 && cut_off(member.branch)[kUntilRepair] != 0;
}

void Zones::find(int feeder) {
  nodes_ = layout_->feeder(feeder);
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
    points_[point].device = device;
    for (const int span : {kUntilRemote, kUntilManual, kUntilRepair}) {
      points_[point].top[span] = passes[span] != 0 ? points_[parent].top[span] : point;
    }
    add_faults(point, faults);
  };
  add(kRootPoint, 0, kTrips | kRemote | kManual, grid_->nodes[nodes_[0]].faults);
  for (int at = 1; at < std::ssize(nodes_); ++at) {
    const int arc = layout_->feeding_arc(nodes_[at]);
    const Edge& edge = grid_->edges[arc / 2];
    add(2 * at, 2 * layout_->position(grid_->graph.tail(arc)) + 1, edge.device[arc % 2],
        zone_faults(edge));
    add(2 * at + 1, 2 * at, edge.device[1 - arc % 2], grid_->nodes[nodes_[at]].faults);
  }
  for (const int out : layout_->open_arcs(feeder)) {
    const int point = 2 * layout_->position(grid_->graph.tail(out)) + 1;
    for (const Abilities stage : {kRemote, kManual}) {
      points_[point].ties[index(stage)] += layout_->can_operate(out / 2, stage) ? 1 : 0;
    }
    for (const Member& member : grid_->edges[out / 2].members) {
      if (!layout_->hangs(member, out)) continue;
      Faults passes = lets_through(member.device(out % 2));
      passes[kFaultCount] = passes[kUntilRepair];  // here it counts the faults of a manual zone
      add_faults(point, member.faults * passes);
    }
  }
  for (int point = size() - 1; point > kRootPoint; --point) {
    Point& parent = points_[points_[point].parent];
    for (const int stage : {0, 1}) {
      if (points_[point].ties[stage] == 0) continue;
      parent.towards_ties[stage] = parent.ties[stage] == 0 ? point : 0;
      parent.ties[stage] += points_[point].ties[stage];
    }
  }
}

int Zones::piece_with_ties(int point, Abilities stage) const {
  for (int below = point; (below = points_[below].towards_ties[index(stage)]) != 0;) {
    if ((points_[below].device & stage) != 0) return below / 2;
  }
  return -1;
}

}  // namespace reconf
