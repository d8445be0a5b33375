#include "grid/laterals.hpp"

#include <algorithm>

namespace reconf {
namespace {

std::vector<std::size_t> degrees(const Grid& grid) {
  std::vector<std::size_t> degree(grid.nodes.size());
  for (int node = 0; node < std::ssize(degree); ++node) {
    degree[node] = grid.graph.arcs_from(node).size();
  }
  return degree;
}

}  // namespace

std::vector<int> lateral_arcs(const Grid& grid, bool with_regulators) {
  std::vector<std::size_t> degree = degrees(grid);
  std::vector<int> arcs;
  for (int first = 0; first < std::ssize(degree); ++first) {
    for (int node = first; degree[node] == 1 && !grid.is_root(node);) {
      const int up = *std::ranges::find_if(
          grid.graph.arcs_from(node), [&](int arc) { return degree[grid.graph.head(arc)] > 0; });
      const Edge& edge = grid.edges[up / 2];
      if (edge.spare || !edge.closed) break;
      const bool controlled =
          !grid.nodes[node].regulators.empty() || grid.nodes[node].sensor >= 0 || edge.taps;
      if (!with_regulators && controlled) break;
      arcs.push_back(up ^ 1);
      degree[node] = 0;
      node = grid.graph.head(up);
      --degree[node];
    }
  }
  return arcs;
}

std::vector<std::uint8_t> find_junctions(const Grid& grid) {
  std::vector<std::size_t> degree = degrees(grid);
  for (const int arc : lateral_arcs(grid)) {
    for (const int node : grid.edges[arc / 2].node) --degree[node];
  }
  std::vector<std::uint8_t> is_junction(degree.size());
  std::ranges::transform(degree, is_junction.begin(), [](std::size_t count) { return count > 2; });
  return is_junction;
}

}  // namespace reconf
