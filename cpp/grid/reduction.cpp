#include "grid/reduction.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "grid/busbars.hpp"
#include "grid/parallel.hpp"
#include "grid/spare.hpp"
#include "grid/topology_error.hpp"
#include "support/disjoint_sets.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

void require_valid_indices(const Network& network, const Timeline& timeline) {
  const auto require = [](int index, std::ptrdiff_t size) {
    if (index < 0 || index >= size) throw std::invalid_argument("index out of range");
  };
  for (const Branch& branch : network.branches) {
    for (const int bus : branch.bus) require(bus, std::ssize(network.buses));
    if (branch.controller.bus != -1) require(branch.controller.bus, std::ssize(network.buses));
  }
  for (const Load& load : network.loads) {
    require(load.bus, std::ssize(network.buses));
    require(load.demand.p_shape, timeline.shapes());
    require(load.demand.q_shape, timeline.shapes());
  }
  for (const Regulator& each : network.regulators) require(each.bus, std::ssize(network.buses));
}

Faults faults_until_cut_off(const std::vector<Member>& units) {
  if (units.size() == 1) return units.front().faults;
  Faults faults{};
  for (const Member& unit : units)
    faults = faults + (unit.faults - unit.faults * cut_off(unit.branch));
  return faults;
}

/// The first time step at which the loads draw the most; what is fed in does not count.
int highest_consumption(const Network& network, const Timeline& timeline) {
  std::vector<double> positive(timeline.shapes());
  std::vector<double> negative(timeline.shapes());
  for (const Load& load : network.loads) {
    (load.demand.p > 0 ? positive : negative)[load.demand.p_shape] += load.demand.p;
  }
  std::vector<double> total(timeline.steps());
  for (int row = 0; row < timeline.shapes(); ++row) {
    for (int step = 0; step < timeline.steps(); ++step) {
      const double factor = timeline.shape(row)[step];
      total[step] += factor * (factor > 0 ? positive : negative)[row];
    }
  }
  return static_cast<int>(std::ranges::max_element(total) - total.begin());
}

/// The first time step at which all loads and generators together draw the least.
int highest_generation(const Network& network, const Timeline& timeline) {
  std::vector<double> by_shape(timeline.shapes());
  for (const Load& load : network.loads) by_shape[load.demand.p_shape] += load.demand.p;
  std::vector<double> total(timeline.steps());
  for (int row = 0; row < timeline.shapes(); ++row) {
    for (int step = 0; step < timeline.steps(); ++step) {
      total[step] += timeline.shape(row)[step] * by_shape[row];
    }
  }
  return static_cast<int>(std::ranges::min_element(total) - total.begin());
}

void merge_alike(std::vector<Demand>& demands) {
  if (demands.size() < 2) return;
  const auto shapes = [](const Demand& demand) {
    return (demand.exponent * 0x1p24 + demand.p_shape) * 0x1p24 + demand.q_shape;
  };
  std::vector<Demand> merged;
  for (const int k : rising_order(demands.size(), [&](int at) { return shapes(demands[at]); })) {
    const Demand& demand = demands[k];
    if (merged.empty() || shapes(merged.back()) != shapes(demand)) {
      merged.push_back(demand);
    } else {
      merged.back().p += demand.p;
      merged.back().q += demand.q;
    }
  }
  demands = std::move(merged);
}

void split_protected_supplies(std::vector<Node>& nodes, std::vector<Edge>& edges) {
  std::vector<bool> splits;
  splits.reserve(nodes.size());
  for (const Node& node : nodes) splits.push_back(node.source > 0 && node.faults[kFaultCount] == 0);
  for (const Edge& edge : edges) {
    for (const int end : {0, 1}) {
      if ((edge.device[end] & kTrips) == 0) splits[edge.node[end]] = false;
    }
  }
  for (Edge& edge : edges) {
    for (int& node : edge.node) {
      if (!splits[node]) continue;
      Node root;
      root.source = nodes[node].source;
      root.supply = nodes[node].supply;
      node = static_cast<int>(nodes.size());
      nodes.push_back(std::move(root));
    }
  }
}

std::vector<std::uint8_t> always_closed(const Grid& grid) {
  std::vector<std::uint8_t> closed;
  closed.reserve(grid.edges.size());
  for (const Edge& edge : grid.edges) closed.push_back(edge.closed && !edge.switchable ? 1 : 0);
  return closed;
}

}  // namespace

Reduction::Reduction(Network input, std::shared_ptr<const Timeline> timeline)
    : network(std::move(input)), grid(build(std::move(timeline))) {
  require_radial(always_closed(grid), std::vector<std::uint8_t>(grid.edges.size(), 1), false);
}

Grid Reduction::build(std::shared_ptr<const Timeline> timeline) {
  require_valid_indices(network, *timeline);
  Busbars busbars(network);
  peak_step = highest_consumption(network, *timeline);
  generation_step = highest_generation(network, *timeline);
  couplers = busbars.couplers;
  std::vector<Node> nodes = build_nodes(*timeline, busbars.nodes);
  std::vector<Edge> edges = build_edges(nodes, busbars.joinable);
  mark_spare_parts(nodes, edges);
  split_protected_supplies(nodes, edges);
  return {std::move(nodes), std::move(edges), std::move(timeline), network.restoration};
}

std::vector<Node> Reduction::build_nodes(const Timeline& timeline, DisjointSets& coupled) {
  std::vector<Node> nodes;
  for (const Bus& bus : network.buses) {
    const auto index = static_cast<int>(node_of.size());
    const int first = coupled.find(index);
    node_of.push_back(first == index ? static_cast<int>(nodes.size()) : node_of[first]);
    Node& node = first == index ? nodes.emplace_back() : nodes[node_of.back()];
    if (bus.source > 0) {
      node.source = bus.source;
      node.supply = index;
    }
    node.v_min = std::max(node.v_min, bus.v_min);
    node.v_max = std::min(node.v_max, bus.v_max);
    node.emergency_v_min = std::max(node.emergency_v_min, bus.emergency_v_min.value_or(bus.v_min));
    node.emergency_v_max = std::min(node.emergency_v_max, bus.emergency_v_max.value_or(bus.v_max));
    node.shunt += bus.shunt;
    node.inner = bus.inner;
  }
  std::vector<double> counted_share(timeline.shapes(), 1);
  for (int row = 1; network.restoration.mean_load && row < timeline.shapes(); ++row) {
    counted_share[row] = std::max(timeline.mean(row), 0.0);
  }
  load_kw.assign(network.buses.size(), 0);
  double customers = 0;
  for (const Load& load : network.loads) customers += load.customers;
  for (const Load& load : network.loads) {
    Node& node = nodes[node_of[load.bus]];
    for (const int exponent : {0, 1, 2}) {
      const Demand part = load.part(exponent);
      if (exponent == 0 || part.p != 0 || part.q != 0) node.demands.push_back(part);
    }
    const Demand& demand = load.demand;
    const double at_peak = demand.p * timeline.shape(demand.p_shape)[peak_step];
    const bool generates = at_peak < 0 || (at_peak == 0 && demand.p < 0);
    timeline.add(load, peak_step, generates ? node.peak_generation : node.peak_load);
    const double counted = std::max(demand.p, 0.0) * counted_share[demand.p_shape];
    node.load_kw += counted;
    load_kw[load.bus] += counted;
    if (customers > 0) node.customers += load.customers / customers;
  }
  for (Node& node : nodes) merge_alike(node.demands);
  for (const Regulator& each : network.regulators) {
    Node& node = nodes[node_of[each.bus]];
    if (node.source == 0) node.regulators.push_back(each);  // a supply holds its own voltage
  }
  return nodes;
}

std::vector<Edge> Reduction::build_edges(std::vector<Node>& nodes,
                                         const std::vector<bool>& joinable) {
  std::vector<Edge> edges;
  std::map<std::pair<int, int>, int> joined_between;
  edge_of.assign(network.branches.size(), -1);
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    const Branch& branch = network.branches[b];
    const std::array ends = {node_of[branch.bus[0]], node_of[branch.bus[1]]};
    if (!branch.switchable && !branch.closed) continue;
    if (!branch.switchable && ends[0] == ends[1]) {
      const Complex shunt = bypassed_admittance(branch);
      if (!std::isfinite(std::abs(shunt))) throw TopologyError({b}, {});
      nodes[ends[0]].shunt += shunt;
      nodes[ends[0]].shunt_loss += shunt.real();
      nodes[ends[0]].faults = nodes[ends[0]].faults + faults_of(branch, network.restoration);
      continue;
    }
    int e = static_cast<int>(edges.size());
    if (joinable[b] && ends[0] != ends[1]) {
      e = joined_between.try_emplace(std::minmax(ends[0], ends[1]), e).first->second;
    }
    if (e == std::ssize(edges)) {
      Edge& added = edges.emplace_back();
      added.node = ends;
      added.device = branch.device;
      added.closed = branch.closed;
      added.switchable = branch.switchable;
      branch_of.push_back(b);
    }
    Edge& edge = edges[e];
    const Member& member = edge.members.emplace_back(
        Member{b, branch, ends[0] != edge.node[0], faults_of(branch, network.restoration)});
    edge.switchable = edge.switchable && branch.switchable;
    edge.closes_remotely = edge.switchable && (edge.closes_remotely || member.closes_remotely());
    // Parallel branches are cut off at an end only if each of them is.
    for (const int end : {0, 1}) edge.device[end] &= member.device(end);
    edge_of[b] = e;
  }
  for (Edge& edge : edges) {
    set_equivalent(edge);
    edge.faults = faults_until_cut_off(edge.members);
    add_tap_rule(edge, nodes);
  }
  std::ranges::sort(tapped);
  return edges;
}

void Reduction::add_tap_rule(Edge& edge, std::vector<Node>& nodes) {
  const auto has_tap = [](const Member& member) { return member.branch.tap.step != 0; };
  auto leader = std::ranges::find_if(edge.members, [&](const Member& member) {
    return member.branch.controller.bus >= 0 && has_tap(member);
  });
  if (leader == edge.members.end()) {
    // A follower keeps the controller of a parallel unit that is switched off.
    leader = std::ranges::find_if(edge.members, has_tap);
    if (leader == edge.members.end() || !edge.closed) return;
    const auto absent = std::ranges::find_if(network.branches, [&](const Branch& other) {
      const std::array ends = {node_of[other.bus[0]], node_of[other.bus[1]]};
      return other.controller.bus >= 0 && std::ranges::is_permutation(ends, edge.node);
    });
    if (absent == network.branches.end()) return;
    leader->branch.controller = absent->controller;
  }
  const Branch& branch = leader->branch;
  const int watched = node_of[branch.controller.bus];
  if (nodes[watched].source > 0) return;  // a supply holds its own voltage
  const int own_end = watched == node_of[branch.bus[0]] ? 0 : 1;
  TapRule& rule =
      edge.taps.emplace(TapRule{.controller = branch.controller,
                                .sensor = nodes[watched].sensor = watched,
                                .unit = static_cast<int>(leader - edge.members.begin()),
                                .end = leader->own(own_end),
                                .step = std::abs(branch.tap.factor(branch.tap.position + 1) - 1),
                                .at_controlled_end = branch.tap.end == own_end});
  for (const Member& member : edge.members) {
    const TapChanger& tap = member.branch.tap;
    if (tap.step == 0) continue;
    tapped.push_back(member.index);
    for (const double limit : {tap.min, tap.max}) {
      const double offset = (limit - tap.position) * tap.raising(member.own(rule.end));
      rule.lowest = std::min(rule.lowest, offset);
      rule.highest = std::max(rule.highest, offset);
    }
  }
}

void Reduction::require_radial(std::span<const std::uint8_t> closed,
                               std::span<const std::uint8_t> usable, bool except_spare) const {
  // All roots are vertex 0, so that a path between two supplies is a loop like any other.
  const auto vertex = [&](int node) { return grid.is_root(node) ? 0 : node + 1; };
  DisjointSets connected(grid.nodes.size() + 1);
  for (std::size_t e = 0; e < grid.edges.size(); ++e) {
    if (usable[e] != 0)
      connected.join(vertex(grid.edges[e].node[0]), vertex(grid.edges[e].node[1]));
  }
  const auto dead = [&](int node) { return connected.find(vertex(node)) != 0; };
  const auto excused = [&](int node) {
    return except_spare && grid.nodes[node].spare && dead(node);
  };
  std::vector<Graph::Link> links;
  std::vector<int> link_branch;
  for (std::size_t e = 0; e < grid.edges.size(); ++e) {
    const auto [a, b] = grid.edges[e].node;
    if (closed[e] == 0 || excused(a)) continue;
    links.push_back({vertex(a), vertex(b)});
    link_branch.push_back(branch_of[e]);
  }
  std::vector<int> loop = find_cycle(Graph(grid.nodes.size() + 1, links));
  for (int& link : loop) link = link_branch[link];
  std::vector<int> unsupplied;
  for (int bus = 0; bus < std::ssize(node_of); ++bus) {
    if (dead(node_of[bus]) && !excused(node_of[bus])) unsupplied.push_back(bus);
  }
  if (!loop.empty() || !unsupplied.empty()) throw TopologyError(loop, unsupplied);
}

std::vector<std::uint8_t> Reduction::branch_states(const std::uint8_t* closed) const {
  std::vector<std::uint8_t> states(network.branches.size());
  for (std::size_t b = 0; b < states.size(); ++b) {
    states[b] = edge_of[b] >= 0 ? closed[edge_of[b]]
                                : static_cast<std::uint8_t>(network.branches[b].closed);
  }
  return states;
}

void Reduction::require_radial_choice(const Grid& variant) const {
  std::vector<std::uint8_t> ever;
  ever.reserve(variant.edges.size());
  for (const Edge& edge : variant.edges) ever.push_back(edge.closed || edge.switchable ? 1 : 0);
  require_radial(always_closed(variant), std::vector<std::uint8_t>(ever.size(), 1), false);
  require_radial(always_closed(variant), ever, true);
}

}  // namespace reconf
