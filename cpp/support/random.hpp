#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace reconf {

/// The SplitMix64 finaliser: a well-spread 64-bit key for any number.
constexpr std::uint64_t mix(std::uint64_t value) {
  value += 0x9e3779b97f4a7c15U;
  value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
  value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
  return value ^ (value >> 31U);
}

/// SplitMix64 with its own distributions, so a seed means the same under every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t next() { return mix(state_ += 0x9e3779b97f4a7c15U); }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

  bool chance(double probability) { return uniform() < probability; }

  /// Uniform on 0 .. count - 1.
  int below(std::size_t count) { return static_cast<int>(((next() >> 32U) * count) >> 32U); }

  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }

  /// An index drawn in proportion to its weight; uniform if all are zero.
  int roulette(std::span<const double> weights) {
    double total = 0;
    for (const double weight : weights) total += weight;
    if (total <= 0) return below(weights.size());
    double left = uniform() * total;
    std::size_t index = 0;
    for (; index + 1 < weights.size(); ++index) {
      left -= weights[index];
      if (left < 0) break;
    }
    return static_cast<int>(index);
  }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t n = items.size(); n > 1; --n) std::swap(items[n - 1], items[below(n)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace reconf
