#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "grid/forest.hpp"
#include "support/random.hpp"

namespace reconf {

/// The slots that a descent has yet to look at, each once.
class AwakeTies {
 public:
  explicit AwakeTies(const Forest& forest) : forest_(&forest), is_awake_(forest.slots()) {}

  /// Does nothing for a tie that cannot be closed.
  void wake(int slot) {
    if (is_awake_[slot] != 0 || !forest_->can_close(slot)) return;
    is_awake_[slot] = 1;
    slots_.push_back(slot);
  }

  [[nodiscard]] bool empty() const { return slots_.empty(); }

  int take(Random& random) {
    std::swap(slots_[random.below(slots_.size())], slots_.back());
    const int slot = slots_.back();
    slots_.pop_back();
    is_awake_[slot] = 0;
    return slot;
  }

 private:
  const Forest* forest_;
  std::vector<int> slots_;
  std::vector<std::uint8_t> is_awake_;
};

}  // namespace reconf
