#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "evaluate/objectives.hpp"

namespace reconf {

/// The measures of up to 2^`bits` feeders, by their keys. A new one displaces whatever is in its
/// slot.
class FeederMemory {
 public:
  /// Threads may use one at the same time if it is `shared`.
  FeederMemory(unsigned bits, bool shared)
      : slots_(std::size_t{1} << bits), locks_(shared ? kLocks : 0) {}

  bool recall(std::uint64_t key, Measures& measures) {
    const auto held = lock(key);
    const Slot& slot = slots_[place(key)];
    if (slot.key == key) measures = slot.measures;
    return slot.key == key;
  }

  void remember(std::uint64_t key, const Measures& measures) {
    const auto held = lock(key);
    slots_[place(key)] = {key, measures};
  }

 private:
  static constexpr std::size_t kLocks = 1024;  // so that threads hardly ever wait for one

  struct Slot {
    std::uint64_t key = 0;
    Measures measures;
  };

  [[nodiscard]] std::size_t place(std::uint64_t key) const { return key & (slots_.size() - 1); }
  std::unique_lock<std::mutex> lock(std::uint64_t key) {
    if (locks_.empty()) return {};
    return std::unique_lock(locks_[place(key) % kLocks]);
  }

  std::vector<Slot> slots_;
  std::vector<std::mutex> locks_;
};

}  // namespace reconf
