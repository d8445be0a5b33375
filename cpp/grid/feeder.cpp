#include "grid/feeder.hpp"

namespace reconf {

Feeder::Feeder(const Grid& grid)
    : grid_(&grid),
      onward_(2 * grid.edges.size(), kFork),
      visits_(grid.nodes.size() + 1),
      waiting_(2 * grid.edges.size() + 1),
      open_ends_(2 * grid.edges.size() + 1) {
  for (int arc = 0; arc < std::ssize(onward_); ++arc) {
    const int head = grid.graph.head(arc);
    const auto leaving = grid.graph.arcs_from(head);
    if (grid.is_root(head)) {
      onward_[arc] = kRoot;
    } else if (leaving.size() == 1) {
      onward_[arc] = kDeadEnd;
    } else if (leaving.size() == 2) {
      onward_[arc] = leaving[0] == (arc ^ 1) ? leaving[1] : leaving[0];
    }
  }
}

bool Feeder::build(int root, const std::uint8_t* closed) {
  const Graph& graph = grid_->graph;
  const auto most = static_cast<int>(grid_->nodes.size());
  const int* const onward = onward_.data();
  Visit* const visits = visits_.data();
  Visit* const waiting = waiting_.data();
  OpenEnd* const open_ends = open_ends_.data();
  int size = 1;
  int top = 0;
  int open = 0;
  std::ptrdiff_t arcs_left = std::ssize(onward_);  // a tree meets each arc once; a loop would not

  const auto fork = [&](int position, int node, int back) {
    const auto leaving = graph.arcs_from(node);
    arcs_left -= std::ssize(leaving);
    if (arcs_left < 0) return false;
    const int base = top;
    for (const int arc : leaving) {
      const int is_closed = closed[arc >> 1];
      waiting[top] = {arc, position, false, top > base};
      top += is_closed & static_cast<int>(arc != back);
      open_ends[open] = {position, arc};
      open += is_closed ^ 1;
    }
    visits[position].leaf = top == base;
    return true;
  };

  root_ = root;
  visits[0] = {-1, -1, false, false};
  fork(0, root, -1);
  while (top > 0) {
    if (size == most) return false;
    visits[size] = waiting[--top];
    int arc = visits[size].arc;
    int next = onward[arc];
    while (next >= 0 && closed[next >> 1] != 0) {
      if (size + 1 == most) return false;
      arc = next;
      next = onward[arc];
      visits[size + 1] = {arc, size, false, false};
      ++size;
    }
    if (next == kFork) {
      if (!fork(size, graph.head(arc), arc ^ 1)) return false;
    } else {
      if (next == kRoot || --arcs_left < 0) return false;
      visits[size].leaf = true;
      open_ends[open] = {size, next};
      open += static_cast<int>(next >= 0);
    }
    ++size;
  }
  size_ = size;
  open_count_ = open;
  return true;
}

}  // namespace reconf
