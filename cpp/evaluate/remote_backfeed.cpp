#include "evaluate/remote_backfeed.hpp"

#include <algorithm>
#include <limits>

namespace reconf {
namespace {

constexpr int kTop = 1;  // the root's node; point 0 is not used

int node_point(int position) {
  return 2 * position + 1;
}

}  // namespace

void RemoteBackfeed::lay_out(const Feeder& feeder) {
  position_of_.resize(grid_->nodes.size());
  points_.resize(2 * static_cast<std::size_t>(feeder.size()));
  const auto add = [&](int point, int parent, Abilities device, const Faults& faults, Served own) {
    const int section = (device & kRemote) != 0 ? point : points_[parent].section;
    const int zone = (device & (kRemote | kTrips)) != 0 ? point : points_[parent].zone;
    points_[point] = {parent, device, section, zone, point / 2, std::numeric_limits<int>::max(),
                      -1,     0,      own};
    points_[zone].hours += faults[kUntilManual];
  };
  for (int at = 0; at < feeder.size(); ++at) {
    const Node& node = grid_->nodes[feeder.node(at)];
    position_of_[feeder.node(at)] = at;
    if (at == 0) {
      add(kTop, 0, kRemote, node.faults, served_at(node));
      continue;
    }
    const Edge& edge = grid_->edges[feeder.arc(at) / 2];
    const int tail_end = feeder.arc(at) % 2;
    add(2 * at, node_point(feeder.parent(at)), edge.device[tail_end], edge.faults, {});
    add(node_point(at), 2 * at, edge.device[1 - tail_end], node.faults, served_at(node));
  }
}

void RemoteBackfeed::find_ties(const Feeder& feeder) {
  ties_.clear();
  for (const Feeder::OpenEnd& end : feeder.open_ends()) {
    // A spare part may be dead, so the way goes on through it.
    const auto follow = [&](int arc) {
      if (feeder.closed()[arc / 2] == 0 && !grid_->edges[arc / 2].closes_remotely) return;
      const int node = grid_->graph.head(arc);
      const int position = position_of_[node];
      const bool inside = position < feeder.size() && feeder.node(position) == node;
      if (inside || !grid_->nodes[node].spare) {
        ties_.push_back({end.position, inside ? position : -1});
      } else if (std::ranges::find(passed_, node) == passed_.end()) {
        passed_.push_back(node);
      }
    };
    passed_.clear();
    follow(end.arc);
    for (std::size_t next = 0; next < passed_.size();) {
      for (const int arc : grid_->graph.arcs_from(passed_[next++])) follow(arc);
    }
  }
}

void RemoteBackfeed::join_siblings(int near, int far) {
  // The section just below the lowest one that holds both ends, or 0 if `end` is in that one.
  const auto below_common = [&](int end, int other) {
    int below = 0;
    for (int section = points_[node_point(end)].section; !holds(section, other);
         section = points_[points_[section].parent].section) {
      below = section;
    }
    return below;
  };
  const int a = below_common(near, far);
  const int b = below_common(far, near);
  if (a != 0 && b != 0) siblings_.join(a, b);
}

Outage RemoteBackfeed::saved(const Feeder& feeder) {
  const auto remote = [&](const Feeder::OpenEnd& end) {
    return grid_->edges[end.arc / 2].closes_remotely;
  };
  if (std::ranges::none_of(feeder.open_ends(), remote)) return {};
  lay_out(feeder);
  find_ties(feeder);
  const auto count = static_cast<int>(points_.size());
  const auto widen = [](Point& point, int low, int high) {
    point.low = std::min(point.low, low);
    point.high = std::max(point.high, high);
  };

  for (const auto [at, arc] : feeder.open_ends()) {
    const Faults hanging = hanging_faults(grid_->edges[arc / 2], arc % 2);
    points_[points_[node_point(at)].zone].hours += hanging[kUntilManual];
  }
  for (const auto [near, far] : ties_) widen(points_[node_point(near)], far, far);
  for (int p = count - 1; p > kTop; --p) {
    Point& parent = points_[points_[p].parent];
    parent.served += points_[p].served;
    parent.last = std::max(parent.last, points_[p].last);
    widen(parent, points_[p].low, points_[p].high);
  }
  siblings_.reset(count);
  for (const auto [near, far] : ties_) {
    if (far > near) join_siblings(near, far);
  }
  for (int p = kTop + 1; p < count; ++p) {
    widen(points_[siblings_.find(p)], points_[p].low, points_[p].high);
  }

  Outage saved;
  for (int p = kTop + 1; p < count; ++p) {
    if (points_[p].section != p) continue;
    const Point& reach = points_[siblings_.find(p)];
    if (reach.low > reach.high) continue;
    for (int zone = points_[points_[p].parent].zone;; zone = points_[points_[zone].parent].zone) {
      if (holds(zone, reach.low) && holds(zone, reach.high)) break;
      saved.add_hours(points_[zone].hours, points_[p].served);
      if (points_[zone].section == zone) break;
    }
  }
  return saved;
}

}  // namespace reconf
