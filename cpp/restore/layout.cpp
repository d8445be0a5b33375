#include "restore/layout.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/random.hpp"

namespace reconf {

Layout::Layout(const Grid& grid)
    : grid_(&grid),
      turned_(grid.edges.size()),
      builder_(grid),
      places_(grid.nodes.size()),
      keys_(grid.roots.size()) {}

void Layout::load(const std::uint8_t* closed, std::span<const int> turned) {
  closed_ = closed;
  order_.clear();
  if (grid_->spare_nodes > 0) std::ranges::fill(places_, Place{});
  for (int feeder = 0; feeder < std::ssize(keys_); ++feeder) {
    if (!builder_.build(grid_->roots[feeder], closed)) throw std::logic_error("not radial");
    const auto first = static_cast<int>(order_.size());
    std::uint64_t key = mix(~static_cast<std::uint64_t>(feeder));
    for (int at = 0; at < builder_.size(); ++at) {
      order_.push_back(builder_.node(at));
      places_[order_.back()] = {feeder, builder_.arc(at), first + at, first + at + 1};
      if (at > 0) key ^= mix(builder_.arc(at));
    }
    for (int at = builder_.size() - 1; at > 0; --at) {
      int& end = places_[order_[first + builder_.parent(at)]].end;
      end = std::max(end, places_[order_[first + at]].end);
    }
    keys_[feeder] = key | 1U;
  }
  std::ranges::fill(turned_, 0);
  for (const int edge : turned) {
    turned_[edge] = 1;
    for (const int node : grid_->edges[edge].node) keys_[feeder_of(node)] += mix(mix(edge)) << 1U;
  }
}

}  // namespace reconf
