#include "grid/grid.hpp"

#include <algorithm>
#include <utility>

#include "support/disjoint_sets.hpp"
#include "support/order.hpp"

namespace reconf {

Faults faults_of(const Branch& branch, const Restoration& times) {
  // Manual switching can do all that remote switching can, and no outage outlasts the repair.
  const double manual = std::min(times.manual_h, branch.repair_h);
  const double remote = std::min(times.remote_h, manual);
  return {branch.failures * remote, branch.failures * (manual - remote),
          branch.failures * (branch.repair_h - manual), branch.failures};
}

Grid::Grid(std::vector<Node> all_nodes, std::vector<Edge> all_edges,
           std::shared_ptr<const Timeline> steps, const Restoration& rules)
    : nodes(std::move(all_nodes)),
      edges(std::move(all_edges)),
      timeline(std::move(steps)),
      restoration(rules),
      part_of(nodes.size()) {
  std::vector<Graph::Link> links;
  DisjointSets connected(nodes.size());
  for (const Edge& edge : edges) {
    links.push_back(edge.node);
    connected.join(edge.node[0], edge.node[1]);
  }
  graph = Graph(nodes.size(), links);
  for (int node = 0; node < std::ssize(nodes); ++node) {
    const int first = connected.find(node);
    spare_nodes += nodes[node].spare ? 1 : 0;
    part_of[node] = first == node ? parts++ : part_of[first];
  }
  for (const int node : rising_order(nodes.size(), [&](int k) { return part_of[k]; })) {
    if (is_root(node)) roots.push_back(node);
  }
}

bool Grid::limits_restoration() const {
  return restoration.backfeed ||
         std::ranges::any_of(edges, [](const Edge& edge) { return edge.members.size() > 1; });
}

Grid Grid::with_fixed(const std::vector<int>& fixed) const {
  Grid grid = *this;
  for (const int edge : fixed) grid.edges.at(edge).switchable = false;
  return grid;
}

std::vector<int> Grid::ties_by_part() const {
  std::vector<int> ties(parts);
  for (const Edge& edge : edges) ++ties[part_of[edge.node[0]]];
  for (const int root : roots) ++ties[part_of[root]];
  for (const int part : part_of) --ties[part];
  return ties;
}

std::vector<Grid::Part> Grid::split() const {
  std::vector<std::vector<Node>> part_nodes(parts);
  std::vector<std::vector<Edge>> part_edges(parts);
  std::vector<std::vector<int>> numbers(parts);
  std::vector<int> local(nodes.size());
  for (int node = 0; node < std::ssize(nodes); ++node) {
    local[node] = static_cast<int>(part_nodes[part_of[node]].size());
    part_nodes[part_of[node]].push_back(nodes[node]);
  }
  for (int e = 0; e < std::ssize(edges); ++e) {
    const int part = part_of[edges[e].node[0]];
    for (int& end : part_edges[part].emplace_back(edges[e]).node) end = local[end];
    numbers[part].push_back(e);
  }
  std::vector<Part> result;
  result.reserve(parts);
  for (int part = 0; part < parts; ++part) {
    result.push_back(
        {Grid(std::move(part_nodes[part]), std::move(part_edges[part]), timeline, restoration),
         std::move(numbers[part])});
  }
  return result;
}

}  // namespace reconf
