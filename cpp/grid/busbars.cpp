#include "grid/busbars.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "support/graph.hpp"

namespace reconf {
namespace {

// The impedance that a coupler between two transformers may have, as a share of theirs. On the low
// side it carries only what they differ by. On the high side it may carry the load of other places.
constexpr double kSmallOnLowSide = 0.1, kSmallOnHighSide = 1e-3;

bool is_fixed_link(const Branch& branch) {
  return branch.closed && !branch.switchable && branch.ratio == 1 && branch.shift == 0;
}

std::vector<bool> mark_couplers(const Network& network) {
  DisjointSets ideal(network.buses.size());
  for (const Branch& branch : network.branches) {
    if (is_fixed_link(branch) && branch.z == 0.0) ideal.join(branch.bus[0], branch.bus[1]);
  }
  std::vector<double> small(network.buses.size(), kInfinity);  // by busbar
  for (const Branch& branch : network.branches) {
    if (!branch.closed || !branch.transformer()) continue;
    for (const int end : {0, 1}) {
      double& most = small[ideal.find(branch.bus[end])];
      const double share = end == branch.low_end ? kSmallOnLowSide : kSmallOnHighSide;
      most = std::min(most, share * std::abs(branch.z));
    }
  }
  const auto is_small = [&](const Branch& branch) {
    const auto [less, more] =
        std::minmax(small[ideal.find(branch.bus[0])], small[ideal.find(branch.bus[1])]);
    return !branch.transformer() && more < kInfinity && std::abs(branch.z) <= less;
  };
  std::vector<bool> coupler;
  coupler.reserve(network.branches.size());
  for (const Branch& branch : network.branches) {
    coupler.push_back(is_fixed_link(branch) && (branch.z == 0.0 || is_small(branch)));
  }
  return coupler;
}

/// Pairs of supplies of one voltage and angle, joined by transformers and fixed branches that
/// count.
template <class Counts>
std::vector<Graph::Link> twin_supplies(const Network& network, Counts counts) {
  DisjointSets joined(network.buses.size());
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    const Branch& branch = network.branches[b];
    if (counts(b) && (!branch.switchable || branch.transformer())) {
      joined.join(branch.bus[0], branch.bus[1]);
    }
  }
  std::map<std::tuple<int, double, double>, int> first_with;
  std::vector<Graph::Link> twins;
  for (int k = 0; k < std::ssize(network.buses); ++k) {
    const Bus& bus = network.buses[k];
    if (bus.source == 0) continue;
    const int first =
        first_with.try_emplace({joined.find(k), bus.source, bus.angle}, k).first->second;
    if (first != k) twins.push_back({first, k});
  }
  return twins;
}

std::vector<bool> mark_joinable(const Network& network, const std::vector<bool>& coupler) {
  const auto together = [&](int b) {
    return network.branches[b].closed && !network.branches[b].apart;
  };
  DisjointSets busbars(network.buses.size());
  for (const auto [a, b] : twin_supplies(network, together)) busbars.join(a, b);
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    if (coupler[b]) busbars.join(network.branches[b].bus[0], network.branches[b].bus[1]);
  }
  std::vector<bool> joinable(network.branches.size());
  std::map<std::pair<int, int>, int> first_between;
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    const Branch& branch = network.branches[b];
    if (!together(b)) continue;
    joinable[b] = !branch.switchable;
    const std::array ends = {busbars.find(branch.bus[0]), busbars.find(branch.bus[1])};
    if (branch.z == 0.0 || ends[0] == ends[1]) continue;
    const int first = first_between.try_emplace(std::minmax(ends[0], ends[1]), b).first->second;
    if (first != b) joinable[first] = joinable[b] = true;
  }
  return joinable;
}

}  // namespace

Busbars::Busbars(const Network& network) : nodes(network.buses.size()) {
  const std::vector<bool> coupler = mark_couplers(network);
  joinable = mark_joinable(network, coupler);
  std::vector<int> joined;
  std::vector<Graph::Link> links;
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    if (!joinable[b]) continue;
    joined.push_back(b);
    links.push_back(network.branches[b].bus);
  }
  const auto twins = twin_supplies(network, [&](int b) -> bool { return joinable[b]; });
  links.insert(links.end(), twins.begin(), twins.end());
  const std::vector<bool> bridge = mark_bridges(network.buses.size(), links);

  // A coupler between two supplies is left out: twins need none, and others are a loop to report.
  std::vector<bool> supplied;
  supplied.reserve(network.buses.size());
  for (const Bus& bus : network.buses) supplied.push_back(bus.source > 0);
  for (std::size_t link = 0; link < joined.size(); ++link) {
    if (bridge[link] || !coupler[joined[link]]) continue;
    const int a = nodes.find(links[link][0]);
    const int b = nodes.find(links[link][1]);
    if (a != b && supplied[a] && supplied[b]) continue;
    supplied[std::min(a, b)] = supplied[a] || supplied[b];
    nodes.join(a, b);
    couplers.push_back(joined[link]);
  }
  for (const auto [a, b] : twins) nodes.join(a, b);
}

}  // namespace reconf
