#include "restore/layout.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "support/random.hpp"

namespace reconf {

Layout::Layout(const Grid& grid)
    : grid_(&grid),
      closed_(grid.edges.size(), 1),
      turned_(grid.edges.size()),
      builder_(grid),
      places_(grid.nodes.size()),
      feeders_(grid.roots.size()),
      stale_(grid.roots.size()) {
  std::iota(stale_.begin(), stale_.end(), 0);
}

void Layout::set(int edge, bool closed, bool turned) {
  closed_[edge] = closed ? 1 : 0;
  turned_[edge] = turned ? 1 : 0;
  for (const int node : grid_->edges[edge].node) {
    const int feeder = feeder_of(node);
    if (feeder >= 0 && std::exchange(feeders_[feeder].key, 0) != 0) stale_.push_back(feeder);
  }
}

const std::vector<int>& Layout::update() {
  moved_.clear();
  for (const int feeder : stale_) {
    for (const int node : feeders_[feeder].order) {
      places_[node].feeder = -1;
      if (grid_->nodes[node].spare) moved_.push_back(node);  // the others are fed again below
    }
  }
  for (const int feeder : stale_) lay_out(feeder);
  stale_.clear();
  return moved_;
}

void Layout::lay_out(int feeder) {
  if (!builder_.build(grid_->roots[feeder], closed_.data())) throw std::logic_error("not radial");
  Tree& tree = feeders_[feeder];
  tree.order.resize(builder_.size());
  tree.open.clear();
  std::uint64_t key = mix(~static_cast<std::uint64_t>(feeder));
  for (int at = 0; at < builder_.size(); ++at) {
    const int node = tree.order[at] = builder_.node(at);
    places_[node] = {feeder, builder_.arc(at), at, at + 1};
    if (at > 0) key ^= mix(builder_.arc(at));
    for (const int arc : grid_->graph.arcs_from(node)) {
      if (closed(arc / 2)) continue;
      tree.open.push_back(arc);
      if (turned(arc / 2)) key ^= mix(mix(arc));
    }
  }
  for (int at = builder_.size() - 1; at > 0; --at) {
    int& end = places_[tree.order[builder_.parent(at)]].end;
    end = std::max(end, places_[tree.order[at]].end);
  }
  tree.key = key | 1U;
  moved_.insert(moved_.end(), tree.order.begin(), tree.order.end());
}

}  // namespace reconf
