#include "evaluate/repair_wait.hpp"

#include "support/disjoint_sets.hpp"

namespace reconf {

std::vector<Outage> wait_for_repair(const Grid& grid) {
  // Vertex 0 is the grid above all supplies; nodes and then edges follow. A zone is named by its
  // lowest vertex.
  const auto nodes = static_cast<int>(grid.nodes.size());
  const std::size_t vertices = 1 + grid.nodes.size() + grid.edges.size();
  DisjointSets zones(vertices);
  for (int e = 0; e < std::ssize(grid.edges); ++e) {
    for (const int end : {0, 1}) {
      if (grid.edges[e].device[end] == 0) zones.join(1 + nodes + e, 1 + grid.edges[e].node[end]);
    }
  }

  std::vector<Graph::Link> links;
  std::vector<double> hours(vertices);
  std::vector<Served> waiting(vertices);
  std::vector<int> part(vertices);
  links.reserve(grid.roots.size() + 2 * grid.edges.size());
  for (const int root : grid.roots) links.push_back({0, zones.find(1 + root)});
  for (int node = 0; node < nodes; ++node) {
    const int zone = zones.find(1 + node);
    hours[zone] += grid.nodes[node].faults[kUntilRepair];
    waiting[zone] += served_at(grid.nodes[node]);
    part[zone] = grid.part_of[node];
  }
  for (int e = 0; e < std::ssize(grid.edges); ++e) {
    const Edge& edge = grid.edges[e];
    const int zone = zones.find(1 + nodes + e);
    hours[zone] += edge.faults[kUntilRepair];
    part[zone] = grid.part_of[edge.node[0]];
    for (const int node : edge.node) links.push_back({zone, zones.find(1 + node)});
  }

  const Graph graph(vertices, links);
  const DepthFirst tree(graph);
  std::vector<Served> beyond = waiting;
  std::vector<Outage> outages(grid.parts);
  for (std::size_t place = vertices - 1; place > 0; --place) {
    const int zone = tree.order[place];
    if (tree.parent_arc[zone] < 0) continue;
    outages[part[zone]].add_hours(hours[zone], waiting[zone]);
    const int parent = graph.tail(tree.parent_arc[zone]);
    beyond[parent] += beyond[zone];
    if (tree.low[zone] >= tree.rank[parent]) waiting[parent] += beyond[zone];
  }
  return outages;
}

}  // namespace reconf
