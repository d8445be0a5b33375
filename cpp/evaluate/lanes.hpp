#pragma once

// Vector arithmetic for the sweep kernel, on the compiler's portable vector types.
// All of it has internal linkage: see sweep_kernel.hpp.

#ifdef __AVX512DQ__
#include <immintrin.h>
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#define RECONF_INLINE __forceinline
#else
#define RECONF_INLINE inline __attribute__((always_inline))
#endif

namespace reconf {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

template <bool First, class A, class B>
struct Choice {
  using Type = A;
};
template <class A, class B>
struct Choice<false, A, B> {
  using Type = B;
};
template <bool First, class A, class B>
using Either = typename Choice<First, A, B>::Type;

template <int Width>
struct Vector {
  using Type = double;
};
#if RECONF_LANES > 1
template <>
struct Vector<RECONF_LANES> {
  using Type = double __attribute__((vector_size(8 * RECONF_LANES)));
};
#endif

template <class T>
RECONF_INLINE T larger(T a, T b) {
  return a > b ? a : b;
}

template <class T>
RECONF_INLINE T smaller(T a, T b) {
  return a < b ? a : b;
}

/// max(a, |b|), for a >= 0.
template <class T>
RECONF_INLINE T larger_magnitude(T a, T b) {
#ifdef __AVX512DQ__
  if constexpr (sizeof(T) == 64) return _mm512_range_pd(a, b, 0b1011);
#endif
  return larger(a, larger(b, -b));
}

/// Combines the lanes of a vector.
template <class T, class Combine>
RECONF_INLINE double reduce(T lanes, Combine combine) {
  if constexpr (sizeof(T) == sizeof(double)) {
    return lanes;
  } else {
    constexpr int kWidth = sizeof(T) / sizeof(double);
    double values[kWidth];
    for (int k = 0; k < kWidth; ++k) values[k] = lanes[k];
    for (int half = kWidth / 2; half > 0; half /= 2) {
      for (int k = 0; k < half; ++k) values[k] = combine(values[k], values[k + half]);
    }
    return values[0];
  }
}

template <class T>
RECONF_INLINE double greatest_lane(T lanes) {
  return reduce(lanes, [](double a, double b) { return larger(a, b); });
}

/// One quantity at `Width * Count` time steps.
template <int Width, int Count>
struct Block {
  using Lane = typename Vector<Width>::Type;
  Lane part[Count];

  Block() = default;
  RECONF_INLINE explicit Block(double value) {
    for (Lane& lanes : part) lanes = value - Lane{};
  }

  RECONF_INLINE static Block load(const double* aligned) {
    Block block;
    for (int k = 0; k < Count; ++k) block.part[k] = reinterpret_cast<const Lane*>(aligned)[k];
    return block;
  }
  RECONF_INLINE void store(double* aligned) const {
    for (int k = 0; k < Count; ++k) reinterpret_cast<Lane*>(aligned)[k] = part[k];
  }

  template <class Operation>
  [[nodiscard]] RECONF_INLINE Block with(const Block& other, Operation operation) const {
    Block block;
    for (int k = 0; k < Count; ++k) block.part[k] = operation(part[k], other.part[k]);
    return block;
  }
  template <class Combine>
  [[nodiscard]] RECONF_INLINE Lane fold(Combine combine) const {
    Lane lanes = part[0];
    for (int k = 1; k < Count; ++k) lanes = combine(lanes, part[k]);
    return lanes;
  }
  [[nodiscard]] RECONF_INLINE Lane fold_max() const {
    return fold([](Lane a, Lane b) { return larger(a, b); });
  }
  [[nodiscard]] RECONF_INLINE Lane fold_min() const {
    return fold([](Lane a, Lane b) { return smaller(a, b); });
  }

  friend RECONF_INLINE Block operator+(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x + y; });
  }
  friend RECONF_INLINE Block operator-(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x - y; });
  }
  friend RECONF_INLINE Block operator*(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x * y; });
  }
  friend RECONF_INLINE Block operator/(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x / y; });
  }
  friend RECONF_INLINE Block operator*(const Block& a, double factor) { return a * Block(factor); }
  friend RECONF_INLINE Block max(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return larger(x, y); });
  }
  friend RECONF_INLINE Block max_magnitude(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return larger_magnitude(x, y); });
  }
  friend RECONF_INLINE double greatest(const Block& a) { return greatest_lane(a.fold_max()); }
  friend RECONF_INLINE double sum(const Block& a) {
    const auto add = [](auto x, auto y) { return x + y; };
    return reduce(a.fold(add), add);
  }
};

}  // namespace
}  // namespace reconf
