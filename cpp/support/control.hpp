#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace reconf {

/// Seconds on a clock that never goes back.
inline double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// What workers share with whoever waits for them: cancellation one way, progress the other.
class Control {
 public:
  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  [[nodiscard]] bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }

  /// Adds a share of the whole job, which is 1.
  void advance(double share) {
    done_.fetch_add(static_cast<std::int64_t>(share * kWhole), std::memory_order_relaxed);
  }
  [[nodiscard]] double done() const {
    return static_cast<double>(done_.load(std::memory_order_relaxed)) / kWhole;
  }

 private:
  static constexpr double kWhole = 0x1p50;
  std::atomic<bool> cancelled_ = false;
  alignas(64) std::atomic<std::int64_t> done_ = 0;  // written often: keep it off the flag's line
};

}  // namespace reconf
