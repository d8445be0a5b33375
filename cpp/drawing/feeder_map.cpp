#include "drawing/feeder_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <tuple>

#include "evaluate/detail.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

constexpr double kLowVoltageKv = 1;

/// By bus: the far end of the branch that feeds it, or itself. Coupled buses share that branch.
std::vector<int> parents(const Reduction& reduction, const std::vector<int>& fed_by) {
  std::vector<int> parent(fed_by.size());
  for (int bus = 0; bus < std::ssize(fed_by); ++bus) {
    parent[bus] = bus;
    if (fed_by[bus] < 0) continue;
    const auto [from, to] = reduction.network.branches.at(fed_by[bus]).bus;
    parent[bus] = reduction.node_of[from] == reduction.node_of[bus] ? to : from;
  }
  return parent;
}

std::vector<int> depth_first(const std::vector<int>& parent) {
  std::vector<std::vector<int>> children(parent.size());
  std::vector<int> waiting;
  for (auto bus = static_cast<int>(parent.size()); bus-- > 0;) {
    (parent[bus] == bus ? waiting : children[parent[bus]]).push_back(bus);
  }
  std::vector<int> order;
  while (!waiting.empty()) {
    const int bus = order.emplace_back(waiting.back());
    waiting.pop_back();
    waiting.insert(waiting.end(), children[bus].begin(), children[bus].end());
  }
  return order;
}

}  // namespace

FeederMap::FeederMap(const Reduction& reduction, const std::vector<int>& fed_by) : head(fed_by) {
  const Network& network = reduction.network;
  if (fed_by.size() != network.buses.size()) throw std::invalid_argument("wrong size");
  const std::vector<int> parent = parents(reduction, fed_by);
  order = depth_first(parent);
  std::vector<bool> at_supply(fed_by.size(), true);  // or coupled to one
  for (const int bus : order) {
    const int above = parent[bus];
    if (above == bus) continue;
    const double kv = network.buses[bus].kv;
    const bool coupled = network.branches[fed_by[bus]].z == 0.0 && kv == network.buses[above].kv;
    const bool substation =
        kv < network.buses[above].kv && (kv > kLowVoltageKv || at_supply[above]);
    at_supply[bus] = coupled && at_supply[above];
    if (substation) {
      head[bus] = Detail::kSupply;
    } else if (coupled || head[above] != Detail::kSupply) {
      head[bus] = head[above];
    }
  }
}

std::vector<int> colour_feeders(const Network& network, const FeederMap& map,
                                const std::vector<int>& others, int colours) {
  const std::size_t branches = network.branches.size();
  std::vector<std::vector<int>> tied_to(branches);
  for (const Branch& branch : network.branches) {
    const int first = map.head.at(branch.bus[0]);
    const int second = map.head.at(branch.bus[1]);
    if (first < 0 || second < 0 || first == second) continue;
    tied_to[first].push_back(second);
    tied_to[second].push_back(first);
  }
  std::vector<double> size(branches);  // in buses; less than one for a head only in other maps
  for (const int head : others) {
    if (head >= 0) size.at(head) = 0.5;
  }
  for (const int head : map.head) {
    if (head >= 0) size[head] = std::floor(size[head]) + 1;
  }
  std::vector<int> colour(branches, -1);
  std::vector<int> uses(colours);
  std::vector<int> palette(colours);
  std::iota(palette.begin(), palette.end(), 0);
  for (const int head : rising_order(branches, [&](int branch) { return -size[branch]; })) {
    if (size[head] == 0) break;
    colour[head] = std::ranges::min(palette, {}, [&](int each) {
      const auto has_it = [&](int other) { return colour[other] == each; };
      return std::tuple(std::ranges::any_of(tied_to[head], has_it), uses[each]);
    });
    ++uses[colour[head]];
  }
  return colour;
}

}  // namespace reconf
