#include "search/proof/cut_grid.hpp"

#include <algorithm>
#include <cstdint>
#include <ranges>
#include <utility>

namespace reconf {
namespace {

/// Takes the choice from each edge that is the only way to some node.
void close_bridges(const Grid& grid, std::vector<Edge>& edges) {
  const auto vertex = [&](int node) { return grid.is_root(node) ? 0 : node + 1; };
  std::vector<Graph::Link> links;
  links.reserve(edges.size());
  for (const Edge& edge : edges) links.push_back({vertex(edge.node[0]), vertex(edge.node[1])});
  const DepthFirst walk(Graph(grid.nodes.size() + 1, links));
  for (const int at : walk.order) {
    if (walk.parent_arc[at] < 0 || walk.low[at] < walk.rank[at]) continue;
    Edge& edge = edges[walk.parent_arc[at] / 2];
    if (edge.spare) continue;
    edge.closed = true;
    edge.switchable = false;
  }
}

/// The trees of edges that are always closed, from each root.
struct FixedTrees {
  FixedTrees(const Grid& grid, const std::vector<Edge>& edges)
      : nodes(grid.roots), parent_arc(grid.nodes.size(), -1), holds(grid.nodes.size()) {
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      const int node = nodes[next];
      holds[node] = 1;
      for (const int arc : grid.graph.arcs_from(node)) {
        const Edge& edge = edges[arc / 2];
        if (!edge.closed || edge.switchable || (arc ^ 1) == parent_arc[node]) continue;
        parent_arc[nodes.emplace_back(grid.graph.head(arc))] = arc;
      }
    }
  }

  std::vector<int> nodes;  // each after the one that feeds it
  std::vector<int> parent_arc;
  std::vector<std::uint8_t> holds;
};

/// By node: 1 if it is in a trunk.
std::vector<std::uint8_t> find_trunks(const Grid& grid, const std::vector<Edge>& edges,
                                      const FixedTrees& fixed) {
  constexpr int kUnprotected = -1;
  std::vector<int> heads(grid.nodes.size());  // that a trunk from this node on would have
  std::vector<std::uint8_t> in_trunk(grid.nodes.size());
  for (const int node : fixed.nodes | std::views::reverse) {
    for (const int arc : grid.graph.arcs_from(node)) {
      if ((arc ^ 1) == fixed.parent_arc[node] || heads[node] == kUnprotected) continue;
      const int next = grid.graph.head(arc);
      const Edge& edge = edges[arc / 2];
      const bool is_child = fixed.parent_arc[next] == arc;
      const bool never_closed = !is_child && (fixed.holds[next] != 0 || !edge.switchable);
      const bool can_cut = never_closed || (edge.device[arc % 2] & kTrips) != 0;
      // A single feeder is cut as early as it can be, since a trunk is only bounded.
      if (is_child && heads[next] != kUnprotected && (heads[next] != 1 || !can_cut)) {
        in_trunk[next] = 1;
        heads[node] += heads[next];
      } else {
        heads[node] = can_cut ? heads[node] + 1 : kUnprotected;
      }
    }
  }
  for (const int node : fixed.nodes) {
    const int arc = fixed.parent_arc[node];
    in_trunk[node] = arc < 0 ? heads[node] > 1 : in_trunk[node] & in_trunk[grid.graph.tail(arc)];
  }
  return in_trunk;
}

}  // namespace

CutGrid cut_at_busbars(const Model& whole) {
  const Grid& grid = whole.grid;
  std::vector<Node> nodes = grid.nodes;
  std::vector<Edge> edges = grid.edges;
  close_bridges(grid, edges);
  const FixedTrees fixed(grid, edges);
  const std::vector<std::uint8_t> in_trunk = find_trunks(grid, edges, fixed);

  std::vector<Head> heads;
  std::vector<int> trunk_roots;
  std::vector<int> trunk_arcs;
  for (const int node : fixed.nodes) {
    if (grid.is_root(node)) {
      in_trunk[node] != 0 ? trunk_roots.push_back(node) : heads.push_back({node});
    }
    for (const int arc : grid.graph.arcs_from(node)) {
      const int next = grid.graph.head(arc);
      if ((arc ^ 1) == fixed.parent_arc[node]) continue;
      Edge& edge = edges[arc / 2];
      const bool is_child = fixed.parent_arc[next] == arc;
      if (!is_child && fixed.holds[next] != 0) edge.closed = edge.switchable = false;
      if (in_trunk[node] == 0) continue;
      if (is_child && in_trunk[next] != 0) {
        trunk_arcs.push_back(arc);
      } else {
        heads.push_back({edge.node[arc % 2] = static_cast<int>(nodes.size()), node});
        nodes.emplace_back().source = 1;
      }
    }
  }
  Grid cut(std::move(nodes), std::move(edges), grid.timeline, grid.restoration);
  return {Model(std::move(cut), whole.sweep.kernel), std::move(heads), std::move(trunk_roots),
          std::move(trunk_arcs)};
}

}  // namespace reconf
