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
  }
  for (const Load& load : network.loads) {
    require(load.bus, std::ssize(network.buses));
    require(load.demand.p_shape, timeline.shapes());
    require(load.demand.q_shape, timeline.shapes());
  }
  for (const Regulator& each : network.regulators) require(each.bus, std::ssize(network.buses));
}

void add_faults(Faults& faults, const Branch& branch, const Restoration& times) {
  const Faults own = faults_of(branch, times);
  for (std::size_t k = 0; k < faults.size(); ++k) faults[k] += own[k];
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
    node.shunt += bus.shunt;
  }
  std::vector<double> counted_share(timeline.shapes(), 1);
  for (int row = 1; network.restoration.mean_load && row < timeline.shapes(); ++row) {
    counted_share[row] = std::max(timeline.mean(row), 0.0);
  }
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
    node.load_kw += std::max(demand.p, 0.0) * counted_share[demand.p_shape];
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
      add_faults(nodes[ends[0]].faults, branch, network.restoration);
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
    Member& member = edge.members.emplace_back(Member{b, branch, ends[0] != edge.node[0]});
    add_faults(member.faults, branch, network.restoration);
    edge.switchable = edge.switchable && branch.switchable;
    edge.closes_remotely = edge.switchable && (edge.closes_remotely || member.closes_remotely());
    // Parallel branches are cut off at an end only if each of them is.
    for (const int end : {0, 1}) edge.device[end] &= member.device(end);
    add_faults(edge.faults, branch, network.restoration);
    edge_of[b] = e;
  }
  for (Edge& edge : edges) set_equivalent(edge);
  return edges;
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

void Reduction::require_radial_choice(const Grid& variant) const {
  std::vector<std::uint8_t> ever;
  ever.reserve(variant.edges.size());
  for (const Edge& edge : variant.edges) ever.push_back(edge.closed || edge.switchable ? 1 : 0);
  require_radial(always_closed(variant), std::vector<std::uint8_t>(ever.size(), 1), false);
  require_radial(always_closed(variant), ever, true);
}

}  // namespace reconf
