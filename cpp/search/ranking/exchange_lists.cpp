#include "search/ranking/exchange_lists.hpp"

#include <algorithm>
#include <utility>

#include "support/disjoint_sets.hpp"

namespace reconf {
namespace {

constexpr std::size_t kMaxExchangesKept = 1U << 18U;  // 16 MB

}  // namespace

ExchangeLists::ExchangeLists(RankedForest& ranked, double& work) : ranked_(ranked), work_(work) {
  find_blocks();
}

void ExchangeLists::find_blocks() {
  const Forest& forest = ranked_.forest();
  const Grid& grid = forest.grid();
  const auto edges = static_cast<int>(grid.edges.size());
  const auto trips_at_tail = [&](int arc) {
    return (grid.edges[arc / 2].device[arc % 2] & kTrips) != 0;
  };
  DisjointSets joined(edges + grid.nodes.size());  // edges, and then the roots that faults reach
  Loop loop;
  for (int slot = 0; slot < forest.slots(); ++slot) {
    forest.find_loop(slot, loop);
    const int tie = loop.edge(loop.tie);
    for (const int arc : loop.arcs) joined.join(tie, arc / 2);
    for (const int first : {loop.arcs.front(), loop.arcs.back() ^ 1}) {
      for (int arc = first; !trips_at_tail(arc);) {
        const int node = grid.graph.tail(arc);
        arc = forest.parent_arc(node);
        joined.join(tie, arc < 0 ? edges + node : arc / 2);
        if (arc < 0) break;
      }
    }
  }
  block_of_.assign(edges, -1);
  for (const int tie : forest.open()) {
    int& block = block_of_[joined.find(tie)];
    if (block >= 0) continue;
    block = blocks();
    keys_.push_back(0);
  }
  for (int edge = 0; edge < edges; ++edge) block_of_[edge] = block_of_[joined.find(edge)];
}

void ExchangeLists::look_at(const OpenEdges& open) {
  open_ = &open;
  forest_at_open_ = false;
  std::ranges::fill(keys_, 0);
  for (const int edge : open) keys_[block_of_[edge]] ^= mix(edge);
  work_ += 3 * static_cast<double>(open.size());
}

std::span<const Exchange> ExchangeLists::of_block(int block) {
  if (const auto known = lists_.find(keys_[block]); known != lists_.end()) {
    return std::span(exchanges_).subspan(known->second.first, known->second.second);
  }
  // The states of a lone block are those of the whole grid, which hardly come again.
  if (blocks() == 1 || exchanges_.size() > kMaxExchangesKept) {
    exchanges_.clear();
    lists_.clear();
  }
  if (!std::exchange(forest_at_open_, true)) ranked_.go_to(*open_);
  const Forest& forest = ranked_.forest();
  const std::size_t start = exchanges_.size();
  for (int slot = 0; slot < forest.slots(); ++slot) {
    const int tie = forest.open()[slot];
    if (block_of_[tie] != block || !forest.can_close(slot)) continue;
    const Loop& loop = ranked_.rank(slot);
    std::uint64_t name = mix(mix(tie));
    for (const int arc : loop.arcs) name += mix(arc);
    for (int place = 0; place < loop.size(); ++place) {
      if (place == loop.tie) {
        exchanges_.push_back({{}, 0, name, tie, tie});
      } else if (forest.can_open(loop, place)) {
        exchanges_.push_back({ranked_.change(loop, place), ranked_.loss_change(place).error_scale,
                              name, tie, loop.edge(place)});
      }
    }
    work_ += 4 * loop.size();
  }
  if (blocks() > 1) lists_[keys_[block]] = {start, exchanges_.size() - start};
  return std::span(exchanges_).subspan(start);
}

}  // namespace reconf
