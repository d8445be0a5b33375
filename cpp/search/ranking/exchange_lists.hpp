// The ranked exchanges of a configuration, remembered block by block.
//
// A *block* is a set of ties whose loops share edges, or faults, directly or through each other.
// Switching in one block moves no load in another, and protection keeps their faults apart. So a
// block's rankings depend on its own open points alone. The feeders behind a substation's busbar
// mostly form several blocks, and the points of a front combine few states of each.

#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "search/ranking/ranked_forest.hpp"

namespace reconf {

struct Exchange {
  Sums change;
  double error_scale;
  std::uint64_t loop;  // a name for its loop, with the tie
  int closed, opened;  // edges; they are the same in the entry that stands for the tie itself
};

class ExchangeLists {
 public:
  ExchangeLists(RankedForest& ranked, double& work);

  [[nodiscard]] int blocks() const { return static_cast<int>(keys_.size()); }

  /// `open` must outlast the calls of `of_block`.
  void look_at(const OpenEdges& open);

  /// Loop after loop, each in the order of its places. It may move the ranked forest, and the list
  /// lasts until the next call.
  std::span<const Exchange> of_block(int block);

 private:
  void find_blocks();

  RankedForest& ranked_;
  double& work_;
  const OpenEdges* open_ = nullptr;
  bool forest_at_open_ = false;
  std::vector<int> block_of_;        // by edge, for those on a loop
  std::vector<std::uint64_t> keys_;  // by block: a name for its open edges
  std::vector<Exchange> exchanges_;
  std::unordered_map<std::uint64_t, std::pair<std::size_t, std::size_t>> lists_;  // start and size
};

}  // namespace reconf
