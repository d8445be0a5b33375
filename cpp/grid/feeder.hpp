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

  [[nodiscard]] const std::uint8_t* closed() const { return closed_; }  // as given to `build`
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const Visit* visits() const { return visits_.data(); }
  [[nodiscard]] int arc(int position) const { return visits_[position].arc; }
  [[nodiscard]] int parent(int position) const {
    return static_cast<int>(visits_[position].link >> Visit::kFlagBits);
  }
  [[nodiscard]] int node(int position) const {
    return position == 0 ? root_ : grid_->graph.head(arc(position));
  }

  /// In rising order of position. Empty in a grid where open edges neither stay energised nor
  /// close by remote control, as nothing then depends on them.
  [[nodiscard]] std::span<const OpenEnd> open_ends() const {
    return {open_ends_.data(), static_cast<std::size_t>(open_count_)};
  }

 private:
  /// The arcs that continue an arc. Nearly all have two or fewer, and are then laid out without a
  /// jump that depends on the configuration, which the processor could not predict.
  struct Onward {
    int first, second;
    int count;  // or kMany, or kRoot
  };
  static constexpr int kMany = 3, kRoot = 4;

  template <bool WithOpenEnds>
  bool lay_out(const std::uint8_t* closed);

  const Grid* grid_;
  const std::uint8_t* closed_ = nullptr;
  bool with_open_ends_;
  std::vector<Onward> onward_;
  std::vector<Visit> visits_, waiting_;
  std::vector<OpenEnd> open_ends_;
  int root_ = 0, size_ = 0, open_count_ = 0;
};

}  // namespace reconf
