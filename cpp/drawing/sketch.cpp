#include "drawing/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace reconf {

Sketch::Sketch(const Network& network) : links_(network.buses.size() + 1), reached_(links_.size()) {
  std::vector<int> degree(buses());
  for (const Branch& branch : network.branches) {
    for (const int bus : branch.bus) ++degree[bus];
  }
  for (const Branch& branch : network.branches) {
    const auto [from, to] = branch.bus;
    // A busbar needs room around it for its many feeders, and slack in ties keeps feeders apart.
    const auto room = static_cast<int>(std::ceil(std::pow(degree[from] + degree[to], 0.8) / 4.5));
    const int length = room + (branch.closed ? 0 : 1);
    link(from, to, length, branch.closed);
    link(to, from, length, branch.closed);
  }
  std::vector<int> supplies;
  for (int bus = 0; bus < buses(); ++bus) {
    if (network.buses[bus].source > 0) supplies.push_back(bus);
  }
  // As long as the deepest feeder, the root is no short cut between supplies that ties join.
  const int reach = nearest(supplies, links_.size()).back().distance + 1;
  for (const int supply : supplies) {
    links_[root()].push_back({supply, reach, true});
    links_[supply].push_back({root(), reach, false});
  }
}

void Sketch::link(int from, int to, int length, bool closed) {
  const auto earlier = std::ranges::find(links_[from], to, &Link::to);
  if (earlier == links_[from].end()) {
    links_[from].push_back({to, length, closed});
  } else {
    *earlier = {to, std::min(length, earlier->length), closed || earlier->closed};
  }
}

std::vector<Sketch::Reached> Sketch::nearest(std::span<const int> sources, std::size_t most) {
  std::vector<Reached> found;
  std::map<int, std::vector<Reached>> waiting;  // by distance
  for (const int source : sources) waiting[0].push_back({source, 0, source});
  while (!waiting.empty() && found.size() < most) {
    const auto ring = waiting.extract(waiting.begin());
    for (const Reached& each : ring.mapped()) {
      if (reached_[each.vertex] || found.size() == most) continue;
      reached_[each.vertex] = true;
      found.push_back(each);
      for (const Link& next : links(each.vertex).first(std::min(most, links(each.vertex).size()))) {
        const int distance = each.distance + next.length;
        if (!reached_[next.to]) waiting[distance].push_back({next.to, distance, each.source});
      }
    }
  }
  for (const Reached& each : found) reached_[each.vertex] = false;
  return found;
}

std::vector<Sketch::Reached> Sketch::spread(std::span<const int> sources) {
  std::vector<Reached> by_bus(links_.size());
  for (const Reached& each : nearest(sources, links_.size())) by_bus[each.vertex] = each;
  by_bus.pop_back();
  return by_bus;
}

}  // namespace reconf
