#include "grid/forest.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/disjoint_sets.hpp"
#include "support/order.hpp"
#include "support/random.hpp"

namespace reconf {

OpenEdges span_in_order(const Grid& grid, const std::vector<int>& order) {
  DisjointSets connected(grid.nodes.size());
  for (const int root : grid.roots) connected.join(root, grid.roots.front());
  for (const Edge& edge : grid.edges) {
    if (edge.closed && !edge.switchable) connected.join(edge.node[0], edge.node[1]);
  }
  OpenEdges open;
  for (const int e : order) {
    const Edge& edge = grid.edges[e];
    const bool closes = edge.switchable ? connected.join(edge.node[0], edge.node[1]) : edge.closed;
    if (!closes) open.push_back(e);
  }
  // Only spare parts can still be apart. Closing an open point onto one stands for leaving it dead.
  std::ranges::sort(open);
  std::erase_if(
      open, [&](int e) { return connected.join(grid.edges[e].node[0], grid.edges[e].node[1]); });
  return open;
}

OpenEdges forest_for(const Grid& grid, const std::vector<std::uint8_t>& open) {
  // Dead nodes hang from an open point that is open as operated, and so stays open.
  std::vector<int> order;
  order.reserve(open.size());
  for (const int turn : {0, 1, 2}) {
    for (int e = 0; e < std::ssize(open); ++e) {
      if (turn == (open[e] == 0 ? 0 : grid.edges[e].closed ? 2 : 1)) order.push_back(e);
    }
  }
  return span_in_order(grid, order);
}

Forest::Forest(const Grid& grid) : grid_(&grid), paths_to_root_(2 * grid.nodes.size()) {
  for (const Edge& edge : grid.edges) {
    switchable_.push_back(edge.switchable ? 1 : 0);
    const int cost = edge.closed ? edge.operations() : -1;
    cost_to_open_.push_back(edge.spare ? 0 : cost);
  }
  const auto cheapest_first = [&](int e) {
    const Edge& edge = grid.edges[e];
    return edge.closed ? -edge.operations() : edge.spare ? 2 : 1;
  };
  reset(span_in_order(grid, rising_order(grid.edges.size(), cheapest_first)));
}

void Forest::reset(const OpenEdges& open) {
  const Graph& graph = grid_->graph;
  open_ = open;
  closed_.assign(grid_->edges.size(), 1);
  key_ = 0;
  for (const int edge : open_) {
    closed_[edge] = 0;
    key_ ^= mix(edge);
  }
  switching_ = static_cast<int>(std::ranges::count(cost_to_open_, -1));
  for (const int edge : open_) switching_ += cost_to_open_[edge];
  parent_arc_.assign(grid_->nodes.size(), -1);
  parent_.assign(grid_->nodes.size(), -1);
  std::vector<int> reached = grid_->roots;
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const int node = reached[next];
    for (const int arc : graph.arcs_from(node)) {
      if (closed_[arc >> 1] == 0 || (arc ^ 1) == parent_arc_[node]) continue;
      const int child = graph.head(arc);
      if (parent_[child] >= 0 || grid_->is_root(child)) throw std::invalid_argument("a loop");
      parent_arc_[child] = arc;
      parent_[child] = node;
      reached.push_back(child);
    }
  }
  if (reached.size() != grid_->nodes.size()) throw std::invalid_argument("an island");
}

void Forest::find_loop(int slot, Loop& loop) const {
  const int tie = 2 * open_[slot];
  // Both ways up in one loop, since each step of either waits for the one before it.
  int* const left = paths_to_root_.data();
  int* const right = left + grid_->nodes.size();
  int falls = 0;
  int rises = 0;
  int a = left[0] = grid_->graph.tail(tie);
  int b = right[0] = grid_->graph.head(tie);
  while (parent_[a] >= 0 && parent_[b] >= 0) {
    left[++falls] = a = parent_[a];
    right[++rises] = b = parent_[b];
  }
  while (parent_[a] >= 0) left[++falls] = a = parent_[a];
  while (parent_[b] >= 0) right[++rises] = b = parent_[b];
  for (; falls > 0 && rises > 0 && left[falls - 1] == right[rises - 1]; --rises) --falls;

  loop.slot = slot;
  loop.tie = falls;
  loop.arcs.resize(falls + 1 + rises);
  loop.nodes.resize(loop.arcs.size() + 1);
  loop.arcs[falls] = tie;
  for (int k = 0; k < falls; ++k) loop.arcs[falls - 1 - k] = parent_arc_[left[k]];
  for (int k = 0; k < rises; ++k) loop.arcs[falls + 1 + k] = parent_arc_[right[k]] ^ 1;
  std::copy_n(right, rises + 1, std::reverse_copy(left, left + falls + 1, loop.nodes.begin()));
}

std::uint64_t Forest::key_after(const Loop& loop, int place) const {
  return key_ ^ mix(loop.edge(loop.tie)) ^ mix(loop.edge(place));
}

void Forest::exchange(const Loop& loop, int place) {
  const auto feed_through = [&](int arc) {
    parent_arc_[grid_->graph.head(arc)] = arc;
    parent_[grid_->graph.head(arc)] = grid_->graph.tail(arc);
  };
  for (int at = place + 1; at <= loop.tie; ++at) feed_through(loop.arcs[at] ^ 1);
  for (int at = loop.tie; at < place; ++at) feed_through(loop.arcs[at]);
  switching_ = switching_after(loop, place);
  key_ = key_after(loop, place);
  closed_[loop.edge(loop.tie)] = 1;
  closed_[loop.edge(place)] = 0;
  open_[loop.slot] = loop.edge(place);
}

int Route::place_in(const Loop& loop) const {
  for (int distance = 1; distance < loop.size(); ++distance) {
    for (const int place : {loop.tie - distance, loop.tie + distance}) {
      if (place >= 0 && place < loop.size() && wanted_[loop.edge(place)] == stamp_) return place;
    }
  }
  throw std::invalid_argument("the target has a loop");
}

}  // namespace reconf
