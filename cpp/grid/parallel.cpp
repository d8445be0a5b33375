#include "grid/parallel.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "grid/topology_error.hpp"
#include "support/disjoint_sets.hpp"

namespace reconf {
namespace {

bool is_coupler(const Branch& branch) {
  return branch.closed && !branch.switchable && branch.z == 0.0 && branch.ratio == 1 &&
         branch.shift == 0;
}

}  // namespace

std::vector<bool> find_joinable(const Network& network) {
  DisjointSets busbars(network.buses.size());
  for (const Branch& branch : network.branches) {
    if (is_coupler(branch)) busbars.join(branch.bus[0], branch.bus[1]);
  }
  std::vector<bool> joinable(network.branches.size());
  std::map<std::pair<int, int>, int> first_between;
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    const Branch& branch = network.branches[b];
    if (!branch.closed || branch.apart) continue;
    joinable[b] = !branch.switchable;
    const std::array ends = {busbars.find(branch.bus[0]), busbars.find(branch.bus[1])};
    if (branch.z == 0.0 || ends[0] == ends[1]) continue;
    const int first = first_between.try_emplace(std::minmax(ends[0], ends[1]), b).first->second;
    if (first != b) joinable[first] = joinable[b] = true;
  }
  return joinable;
}

std::vector<int> find_couplers(const Network& network, const std::vector<bool>& joinable) {
  std::vector<int> joined;
  std::vector<Graph::Link> links;
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    if (!joinable[b]) continue;
    joined.push_back(b);
    links.push_back(network.branches[b].bus);
  }
  const Graph graph(network.buses.size(), links);
  const DepthFirst tree(graph);
  std::vector<bool> bridge(links.size());
  for (int bus = 0; bus < graph.size(); ++bus) {
    const int arc = tree.parent_arc[bus];
    if (arc >= 0 && tree.low[bus] == tree.rank[bus]) bridge[arc / 2] = true;
  }

  // A coupler between two supplies is left out, to be reported as a loop.
  DisjointSets coupled(network.buses.size());
  std::vector<bool> supplied;
  supplied.reserve(network.buses.size());
  for (const Bus& bus : network.buses) supplied.push_back(bus.source > 0);
  std::vector<int> couplers;
  for (std::size_t link = 0; link < links.size(); ++link) {
    const Branch& branch = network.branches[joined[link]];
    if (bridge[link] || !is_coupler(branch)) continue;
    const int a = coupled.find(branch.bus[0]);
    const int b = coupled.find(branch.bus[1]);
    if (a != b && supplied[a] && supplied[b]) continue;
    supplied[std::min(a, b)] = supplied[a] || supplied[b];
    coupled.join(a, b);
    couplers.push_back(joined[link]);
  }
  return couplers;
}

void set_equivalent(Edge& edge) {
  const Branch& first = edge.members.front().branch;
  edge.z = first.z;
  edge.ratio = first.ratio;
  edge.shunt = {first.half_shunt / (first.ratio * first.ratio), first.half_shunt};
  if (edge.members.size() == 1) return;

  const auto seen_from_end_1 = [](const Member& member) {
    return refer(member.branch.z, member.branch.ratio, member.own(1));
  };
  Complex own;
  Complex mutual;
  bool ratios_differ = false;
  for (const Member& member : edge.members) {
    const Referred side = seen_from_end_1(member);
    own += 1.0 / side.z;
    mutual += 1.0 / (side.z * side.turns);
    ratios_differ = ratios_differ || side.turns != first.ratio;
  }
  // Any ratio gives an exact equivalent; this one leaves the least to the shunts.
  if (ratios_differ) edge.ratio = std::abs(own) / std::abs(mutual);
  edge.z = 1.0 / (mutual * edge.ratio);
  edge.shunt = {};
  for (const Member& member : edge.members) {
    const Referred side = seen_from_end_1(member);
    const Complex half = member.branch.half_shunt / side.scale;
    edge.shunt[0] += (half + (1 - side.turns / edge.ratio) / side.z) / (side.turns * side.turns);
    edge.shunt[1] += half + (1 - edge.ratio / side.turns) / side.z;
  }
  if (!std::isfinite(std::abs(edge.z + edge.shunt[0] + edge.shunt[1]))) {
    std::vector<int> loop;
    loop.reserve(edge.members.size());
    for (const Member& member : edge.members) loop.push_back(member.index);
    throw TopologyError(loop, {});
  }
}

Complex hanging_admittance(const Branch& branch, int end) {
  const Complex half = branch.half_shunt;
  return (half + half / (1.0 + branch.z * half)) / refer(branch.z, branch.ratio, end).scale;
}

Complex bypassed_admittance(const Branch& branch) {
  const double mismatch = 1 - 1 / branch.ratio;
  const Complex shunts = branch.half_shunt * (1 + 1 / (branch.ratio * branch.ratio));
  return mismatch == 0 ? shunts : shunts + mismatch * mismatch / branch.z;
}

}  // namespace reconf
