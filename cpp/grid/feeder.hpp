#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grid/grid.hpp"
#include "grid/visit.hpp"

namespace reconf {

/// The tree that one root feeds, in preorder. Position 0 is the root.
///
/// The order depends on the feeder's edges alone, so every sum over it does too.
class Feeder {
 public:
  /// An open edge beside the feeder: the arc that would leave it.
  struct OpenEnd {
    int position, arc;
  };

  explicit Feeder(const Grid& grid);

  /// Lays out the feeder of `root`. False if the closed edges hold a loop or reach another root.
  bool build(int root, const std::uint8_t* closed);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const Visit* visits() const { return visits_.data(); }
  [[nodiscard]] int arc(int position) const { return visits_[position].arc; }
  [[nodiscard]] int parent(int position) const { return visits_[position].parent; }
  [[nodiscard]] int node(int position) const {
    return position == 0 ? root_ : grid_->graph.head(arc(position));
  }

  /// In rising order of position.
  [[nodiscard]] std::span<const OpenEnd> open_ends() const {
    return {open_ends_.data(), static_cast<std::size_t>(open_count_)};
  }

 private:
  static constexpr int kDeadEnd = -1, kFork = -2, kRoot = -3;

  const Grid* grid_;
  std::vector<int> onward_;  // by arc: the only arc that continues it, or one of the above
  std::vector<Visit> visits_, waiting_;
  std::vector<OpenEnd> open_ends_;
  int root_ = 0, size_ = 0, open_count_ = 0;
};

}  // namespace reconf
