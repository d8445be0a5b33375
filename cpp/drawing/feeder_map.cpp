#include "drawing/feeder_map.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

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

std::vector<int> colour_feeders(const Network& network, const std::vector<std::vector<int>>& maps,
                                const std::vector<Complex>& places, int colours) {
  const std::size_t branches = network.branches.size();
  std::vector<std::map<int, double>> tied_to(branches);  // with how much that counts
  std::vector<double> size(branches);
  std::vector<Complex> centre(branches);
  for (std::size_t k = 0; k < maps.size(); ++k) {
    const double weight = k < 2 ? 1 : 1e-3 / static_cast<double>(maps.size());
    for (const Branch& branch : network.branches) {
      const int first = maps[k].at(branch.bus[0]);
      const int second = maps[k].at(branch.bus[1]);
      if (first < 0 || second < 0 || first == second) continue;
      tied_to.at(first)[second] += weight;
      tied_to.at(second)[first] += weight;
    }
    for (std::size_t bus = 0; bus < maps[k].size(); ++bus) {
      if (maps[k][bus] < 0) continue;
      size.at(maps[k][bus]) += weight;
      centre[maps[k][bus]] += weight * places.at(bus);
    }
  }
  std::vector<int> colour(branches, -1);
  std::vector<std::vector<Complex>> centres(colours);  // of the feeders that have each
  std::vector<int> palette(colours);
  std::iota(palette.begin(), palette.end(), 0);
  for (const int head : rising_order(branches, [&](int branch) { return -size[branch]; })) {
    if (size[head] == 0) break;
    const Complex own = centre[head] / size[head];
    colour[head] = std::ranges::min(palette, {}, [&](int each) {
      double clashes = 0;
      double nearest = kInfinity;
      for (const auto& [other, weight] : tied_to[head])
        clashes += colour[other] == each ? weight : 0;
      for (const Complex other : centres[each]) nearest = std::min(nearest, std::norm(other - own));
      return std::pair(clashes, -nearest);
    });
    centres[colour[head]].push_back(own);
  }
  return colour;
}

}  // namespace reconf
