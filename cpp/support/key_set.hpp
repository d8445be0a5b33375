#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace reconf {

/// A set of already well-spread 64-bit keys, by open addressing.
class KeySet {
 public:
  [[nodiscard]] bool contains(std::uint64_t key) const { return slots_[find(stored(key))] != 0; }

  /// False if the key was there already.
  bool insert(std::uint64_t key) {
    std::uint64_t& slot = slots_[find(stored(key))];
    if (slot != 0) return false;
    slot = stored(key);
    if (++size_ * 2 > slots_.size()) grow();
    return true;
  }

 private:
  /// Zero marks an empty slot.
  static std::uint64_t stored(std::uint64_t key) { return key | (std::uint64_t{1} << 63U); }

  [[nodiscard]] std::size_t find(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = key & mask;
    while (slots_[at] != 0 && slots_[at] != key) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    const auto old = std::exchange(slots_, std::vector<std::uint64_t>(slots_.size() * 4));
    for (const std::uint64_t key : old) {
      if (key != 0) slots_[find(key)] = key;
    }
  }

  std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(256);
  std::size_t size_ = 0;
};

}  // namespace reconf
