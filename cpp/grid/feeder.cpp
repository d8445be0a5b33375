#include "grid/feeder.hpp"

namespace reconf {
namespace {

bool open_edges_matter(const Grid& grid) {
  for (const Edge& edge : grid.edges) {
    if (grid.restoration.backfeed && edge.closes_remotely) return true;
    for (const Member& member : edge.members) {
      if (member.hangs_from(0) || member.hangs_from(1)) return true;
    }
  }
  return false;
}

}  // namespace

Feeder::Feeder(const Grid& grid)
    : grid_(&grid),
      with_open_ends_(open_edges_matter(grid)),
      visits_(grid.nodes.size() + 1),
      // Even a walk round a loop stays within these: see `arcs_left`.
      waiting_(2 * grid.nodes.size() + 4 * grid.edges.size() + 2),
      open_ends_(with_open_ends_ ? waiting_.size() : 0) {
  onward_.reserve(2 * grid.edges.size());
  for (int arc = 0; arc < 2 * std::ssize(grid.edges); ++arc) {
    Onward& onward = onward_.emplace_back(Onward{arc, arc, 0});
    const auto leaving = grid.graph.arcs_from(grid.graph.head(arc));
    if (grid.is_root(grid.graph.head(arc)) || leaving.size() > 3) {
      onward.count = grid.is_root(grid.graph.head(arc)) ? kRoot : kMany;
      continue;
    }
    for (const int next : leaving) {
      if (next != (arc ^ 1)) (onward.count++ == 0 ? onward.first : onward.second) = next;
    }
  }
}

bool Feeder::build(int root, const std::uint8_t* closed) {
  root_ = root;
  closed_ = closed;
  return with_open_ends_ ? lay_out<true>(closed) : lay_out<false>(closed);
}

template <bool WithOpenEnds>
bool Feeder::lay_out(const std::uint8_t* closed) {
  const Graph& graph = grid_->graph;
  const auto most = static_cast<unsigned>(grid_->nodes.size());
  const Onward* const onward = onward_.data();
  Visit* const visits = visits_.data();
  Visit* const bottom = waiting_.data();
  Visit* top = bottom;
  OpenEnd* open_end = open_ends_.data();
  std::ptrdiff_t arcs_left = std::ssize(onward_);  // a tree meets each arc once; a loop would not
  unsigned size = 0;

  // Writes first and advances afterwards. Returns 1 if the arc is to be followed.
  const auto consider = [&](int arc, unsigned exists, unsigned siblings) {
    const unsigned follow = closed[arc >> 1] & exists;
    *top = {arc, size << Visit::kFlagBits | siblings * Visit::kSibling};
    top += follow;
    if constexpr (WithOpenEnds) {
      *open_end = {static_cast<int>(size), arc};
      open_end += follow ^ exists;
    }
    return follow;
  };
  const auto consider_all = [&](int node, int back) {
    unsigned children = 0;
    for (const int arc : graph.arcs_from(node)) children |= consider(arc, arc != back, children);
    return children;
  };

  visits[0] = {-1, 0};
  consider_all(root_, -1);
  for (size = 1; top != bottom; ++size) {
    Visit visit = *--top;
    const Onward next = onward[visit.arc];
    if (size == most) return false;
    unsigned children = 0;
    if (next.count < kMany) {
      children = consider(next.first, next.count > 0, 0);
      children |= consider(next.second, next.count > 1, children);
    } else {
      arcs_left -= std::ssize(graph.arcs_from(graph.head(visit.arc)));
      if (next.count == kRoot || arcs_left < 0) return false;
      children = consider_all(graph.head(visit.arc), visit.arc ^ 1);
    }
    visit.link |= children ^ Visit::kLeaf;
    visits[size] = visit;
  }
  size_ = static_cast<int>(size);
  open_count_ = static_cast<int>(open_end - open_ends_.data());
  return true;
}

}  // namespace reconf
