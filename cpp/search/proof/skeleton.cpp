#include "search/proof/skeleton.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "grid/laterals.hpp"

namespace reconf {
namespace {

Skeleton::Way way_of(const Grid& grid, const std::vector<int>& arcs) {
  const auto stays_open = [&](int arc) {
    return !grid.edges[arc / 2].closed && !grid.edges[arc / 2].switchable;
  };
  Skeleton::Way way{arcs,
                    {},
                    grid.graph.tail(arcs.front()),
                    grid.graph.head(arcs.back()),
                    std::ranges::none_of(arcs, stays_open),
                    {}};
  for (const int arc : arcs) {
    way.heads.push_back(grid.graph.head(arc));
    way.can_open.push_back(way.can_close ? grid.edges[arc / 2].switchable : stays_open(arc));
  }
  return way;
}

}  // namespace

Skeleton::Skeleton(const Grid& grid)
    : ways_from(grid.nodes.size()),
      laterals(grid.nodes.size()),
      lateral_arc_into(grid.nodes.size()) {
  const Graph& graph = grid.graph;
  std::vector<int> holder(grid.nodes.size());
  std::iota(holder.begin(), holder.end(), 0);
  std::vector<std::uint8_t> listed(grid.edges.size());
  const std::vector<int> on_laterals = lateral_arcs(grid);
  for (const int arc : on_laterals | std::views::reverse) {
    laterals[holder[graph.head(arc)] = holder[graph.tail(arc)]].push_back(arc);
    lateral_arc_into[graph.head(arc)] = arc;
    listed[arc / 2] = 1;
  }
  const auto is_new = [&](int arc) { return listed[arc / 2] == 0; };
  std::vector<std::uint8_t> is_junction(grid.nodes.size());
  for (int node = 0; node < graph.size(); ++node) {
    if (holder[node] != node) continue;
    const bool is_shared = !grid.is_root(node) && !grid.nodes[node].spare;
    is_junction[node] = !is_shared || std::ranges::count_if(graph.arcs_from(node), is_new) != 2;
    if (is_shared) shared.push_back(node);
    if (is_junction[node] != 0) junctions.push_back(node);
  }
  for (const int junction : junctions) {
    for (const int first : graph.arcs_from(junction)) {
      if (!is_new(first)) continue;
      std::vector<int> arcs = {first};
      listed[first / 2] = 1;
      while (is_junction[graph.head(arcs.back())] == 0) {
        arcs.push_back(*std::ranges::find_if(graph.arcs_from(graph.head(arcs.back())), is_new));
        listed[arcs.back() / 2] = 1;
      }
      ways.push_back(way_of(grid, arcs));
      std::ranges::reverse(arcs);
      for (int& arc : arcs) arc ^= 1;
      ways.push_back(way_of(grid, arcs));
    }
  }
  for (int way = 0; way < std::ssize(ways); ++way) {
    ways_from[ways[way].from].push_back(way);
    ways[way].offset = reaches;
    reaches += ways[way].size() + 1;
  }
}

}  // namespace reconf
