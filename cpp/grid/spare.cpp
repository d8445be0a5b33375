#include "grid/spare.hpp"

#include <algorithm>

#include "support/disjoint_sets.hpp"

namespace reconf {

void mark_spare_parts(std::vector<Node>& nodes, std::vector<Edge>& edges) {
  DisjointSets operated(nodes.size());
  for (const Edge& edge : edges) {
    if (edge.closed) operated.join(edge.node[0], edge.node[1]);
  }
  const auto has_power = [](const Demand& demand) { return demand.p != 0 || demand.q != 0; };
  std::vector<bool> needed(nodes.size());
  for (int k = 0; k < std::ssize(nodes); ++k) {
    const Node& node = nodes[k];
    if (node.source > 0 || node.customers > 0 || node.shunt.real() != node.shunt_loss ||
        !node.regulators.empty() || std::ranges::any_of(node.demands, has_power)) {
      needed[operated.find(k)] = true;
    }
  }
  for (int k = 0; k < std::ssize(nodes); ++k) nodes[k].spare = !needed[operated.find(k)];
  for (Edge& edge : edges) edge.spare = nodes[edge.node[0]].spare || nodes[edge.node[1]].spare;
}

SpareParts::SpareParts(const Grid& grid) : grid_(&grid) {
  if (grid.spare_nodes == 0) return;
  closed_.resize(grid.edges.size());
  dead_.resize(grid.nodes.size());
  degree_.resize(grid.nodes.size());
  for (int node = 0; node < std::ssize(grid.nodes); ++node) {
    if (grid.nodes[node].spare) nodes_.push_back(node);
  }
  for (int edge = 0; edge < std::ssize(grid.edges); ++edge) {
    if (grid.edges[edge].spare) edges_.push_back(edge);
  }
}

void SpareParts::find_idle_arcs() {
  const Graph& graph = grid_->graph;
  const auto spare = [&](int node) { return grid_->nodes[node].spare; };
  const auto closed = [&](int arc) { return closed_[arc / 2] != 0; };
  for (const int node : nodes_) {
    degree_[node] = static_cast<int>(std::ranges::count_if(graph.arcs_from(node), closed));
    dead_[node] = 0;
  }
  idle_arcs_.clear();
  // Spare leaves are stripped off, which may make a leaf of the node that feeds them.
  for (int node : nodes_) {
    while (spare(node) && degree_[node] == 1) {
      const int up = *std::ranges::find_if(graph.arcs_from(node), [&](int arc) {
        return closed(arc) && (!spare(graph.head(arc)) || degree_[graph.head(arc)] > 0);
      });
      idle_arcs_.push_back(up ^ 1);
      degree_[node] = 0;
      node = graph.head(up);
      if (spare(node)) --degree_[node];
    }
  }
}

int SpareParts::resolve(OpenEdges& open) {
  if (nodes_.empty()) return 0;
  const Graph& graph = grid_->graph;
  for (const int edge : edges_) closed_[edge] = 1;
  for (const int edge : open) closed_[edge] = 0;
  find_idle_arcs();
  for (std::size_t k = idle_arcs_.size(); k-- > 0;) {
    const int arc = idle_arcs_[k];
    const bool stays_open = !grid_->edges[arc / 2].closed;
    if (stays_open) closed_[arc / 2] = 0;
    dead_[graph.head(arc)] = stays_open ? 1 : dead_[graph.tail(arc)];
  }

  std::erase_if(open, [&](int edge) { return grid_->edges[edge].spare; });
  int operations = 0;
  for (const int e : edges_) {
    const Edge& edge = grid_->edges[e];
    const bool untouched = dead_[edge.node[0]] != 0 && dead_[edge.node[1]] != 0;
    const bool closed = untouched ? edge.closed : closed_[e] != 0;
    if (!closed) open.push_back(e);
    if (closed != edge.closed) operations += edge.operations();
  }
  return operations;
}

}  // namespace reconf
