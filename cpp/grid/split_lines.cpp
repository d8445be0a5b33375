#include "grid/split_lines.hpp"

#include <algorithm>
#include <utility>

namespace reconf {
namespace {

// A line's open end has no limits, but the proof needs some bound on every voltage.
constexpr double kInnerMargin = 2;

}  // namespace

std::vector<int> lines_with_a_choice(const Reduction& reduction) {
  const Grid& grid = reduction.grid;
  const auto vertex = [&](int node) { return grid.is_root(node) ? 0 : node + 1; };
  std::vector<Graph::Link> links;
  links.reserve(grid.edges.size());
  for (const Edge& edge : grid.edges) links.push_back({vertex(edge.node[0]), vertex(edge.node[1])});
  const std::vector<bool> bridge = mark_bridges(grid.nodes.size() + 1, links);
  std::vector<int> lines;
  for (std::size_t e = 0; e < grid.edges.size(); ++e) {
    const Edge& edge = grid.edges[e];
    const Branch& line = edge.members.front().branch;
    const bool alone = edge.members.size() == 1 && !edge.spare && !edge.taps;
    const bool has_ends = line.either_end && (line.hangs_from(0) || line.hangs_from(1));
    if (alone && has_ends && !bridge[e] && edge.node[0] != edge.node[1]) {
      lines.push_back(reduction.branch_of[e]);
    }
  }
  return lines;
}

Network split_lines(Network network, const std::vector<int>& lines) {
  for (const int b : lines) {
    Branch& line = network.branches[b];
    const int end = line.hangs_from(0) ? 0 : 1;
    const auto inner = static_cast<int>(network.buses.size());
    const Branch other{.bus = {inner, std::exchange(line.bus[end], inner)},
                       .z = {},
                       .half_shunt = {},
                       .amperes = {line.amperes[end], line.amperes[end]},
                       .device = {0, std::exchange(line.device[end], 0)},
                       .opens = {false, true},
                       .switchable = true};
    line.either_end = false;
    const Bus& beside = network.buses[other.bus[1]];
    const double v_max = std::max(beside.v_max, network.buses[line.bus[1 - end]].v_max);
    network.buses.push_back(
        {.v_max = kInnerMargin * v_max, .shunt = {}, .kv = beside.kv, .inner = true});
    network.branches.push_back(other);
  }
  return network;
}

JoinedLines join_lines(const Grid& split) {
  std::vector<Node> nodes;
  std::vector<int> number;
  for (const Node& node : split.nodes) {
    number.push_back(static_cast<int>(nodes.size()));
    if (!node.inner) nodes.push_back(node);
  }
  const std::size_t count = split.edges.size() - (split.nodes.size() - nodes.size());
  std::vector<Edge> edges(split.edges.begin(),
                          split.edges.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<int> switches(count, -1);
  for (std::size_t e = 0; e < count; ++e) {
    Edge& edge = edges[e];
    for (const int end : {0, 1}) {
      if (split.nodes[edge.node[end]].inner) {
        switches[e] = split.graph.arcs_from(edge.node[end]).back() / 2;
        const Edge& other = split.edges[switches[e]];
        edge.node[end] = other.node[1];
        edge.device[end] = edge.members.front().branch.device[end] = other.device[1];
      }
      edge.node[end] = number[edge.node[end]];
    }
  }
  Grid grid(std::move(nodes), std::move(edges), split.timeline, split.restoration);
  std::ranges::transform(split.roots, grid.roots.begin(), [&](int root) { return number[root]; });
  return {std::move(grid), std::move(switches)};
}

}  // namespace reconf
