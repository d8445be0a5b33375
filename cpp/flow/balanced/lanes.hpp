#pragma once

// Vector arithmetic for the sweep kernel, on the compiler's portable vector types.
// All of it has internal linkage: see sweep_kernel.hpp.

#include <cmath>
#include <cstring>

#ifdef __AVX2__
#include <immintrin.h>
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#define RECONF_INLINE __forceinline
#elif defined(__OPTIMIZE__)
#define RECONF_INLINE inline __attribute__((always_inline))
#else
#define RECONF_INLINE inline
#endif

namespace reconf {
namespace {

template <class T, int Width>
struct Vector {
#if RECONF_LANES > 1
  // The kernel's scratch memory holds vectors of both precisions in turn.
  using Type [[gnu::vector_size(sizeof(T) * Width), gnu::may_alias]] = T;
#endif
};
template <class T>
struct Vector<T, 1> {
  using Type = T;
};

/// One quantity at `Width * Count` time steps, in `Count` vectors.
template <class T, int Width, int Count>
struct Block {
  using Number = T;
  using Lane = typename Vector<T, Width>::Type;
  using Single = Block<T, Width, 1>;
  static constexpr int kSteps = Width * Count;

  Lane part[Count];

  Block() = default;
  // Vector by vector. GCC would copy the whole in narrower pieces, through the stack.
  RECONF_INLINE Block(const Block& other) { *this = other; }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it does no harm
  RECONF_INLINE Block& operator=(const Block& other) {
    for (int k = 0; k < Count; ++k) part[k] = other.part[k];
    return *this;
  }
  RECONF_INLINE explicit Block(T value) {
    for (int k = 0; k < Count; ++k) part[k] = value - Lane{};
  }

  RECONF_INLINE static Block load(const T* aligned) {
    Block block;
    for (int k = 0; k < Count; ++k) block.part[k] = reinterpret_cast<const Lane*>(aligned)[k];
    return block;
  }

  RECONF_INLINE static Block widen(const float* aligned) {
    using Narrow = typename Vector<float, Width>::Type;
    Block block;
    for (int k = 0; k < Count; ++k) {
      const Narrow narrow = reinterpret_cast<const Narrow*>(aligned)[k];
      if constexpr (Width == 1) {
        block.part[k] = narrow;
#ifdef __AVX512DQ__
      } else if constexpr (sizeof(Lane) == 64) {  // GCC would convert it in two halves
        block.part[k] = _mm512_maskz_cvtps_pd(0xFF, narrow);
#elif defined(__AVX2__)
      } else if constexpr (sizeof(Lane) == 32) {
        block.part[k] = _mm256_cvtps_pd(narrow);
#endif
#if RECONF_LANES > 1
      } else {
        block.part[k] = __builtin_convertvector(narrow, Lane);
#endif
      }
    }
    return block;
  }

  RECONF_INLINE void store(T* aligned) const {
    for (int k = 0; k < Count; ++k) reinterpret_cast<Lane*>(aligned)[k] = part[k];
  }

  RECONF_INLINE void store_wide(double* aligned) const {
    T cells[kSteps];
    std::memcpy(cells, part, sizeof cells);
    for (int k = 0; k < kSteps; ++k) aligned[k] = cells[k];
  }

  template <class Operation>
  [[nodiscard]] RECONF_INLINE Block with(const Block& other, Operation operation) const {
    Block block;
    for (int k = 0; k < Count; ++k) block.part[k] = operation(part[k], other.part[k]);
    return block;
  }

  /// Combines the vectors into one.
  template <class Combine>
  [[nodiscard]] RECONF_INLINE Single fold(Combine combine) const {
    Single single;
    single.part[0] = part[0];
    for (int k = 1; k < Count; ++k) single.part[0] = combine(single.part[0], part[k]);
    return single;
  }

  /// Combines all steps into one number.
  template <class Combine>
  [[nodiscard]] RECONF_INLINE T reduce(Combine combine) const {
    const Single single = fold(combine);
    if constexpr (Width == 1) {
      return single.part[0];
    } else {
      Block<T, Width / 2, 2> halves;
      std::memcpy(halves.part, single.part, sizeof single.part);
      return halves.reduce(combine);
    }
  }

  static constexpr auto kPlus = [](auto a, auto b) { return a + b; };
  static constexpr auto kLarger = [](auto a, auto b) { return a > b ? a : b; };
  static constexpr auto kSmaller = [](auto a, auto b) { return a < b ? a : b; };

  friend RECONF_INLINE Block operator+(const Block& a, const Block& b) { return a.with(b, kPlus); }
  friend RECONF_INLINE Block operator-(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x - y; });
  }
  friend RECONF_INLINE Block operator*(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x * y; });
  }
  friend RECONF_INLINE Block operator/(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) { return x / y; });
  }
  friend RECONF_INLINE Block operator*(const Block& a, T factor) { return a * Block(factor); }
  friend RECONF_INLINE Block max(const Block& a, const Block& b) { return a.with(b, kLarger); }
  friend RECONF_INLINE Block min(const Block& a, const Block& b) { return a.with(b, kSmaller); }
  friend RECONF_INLINE Single fold_max(const Block& a) { return a.fold(kLarger); }
  friend RECONF_INLINE Single fold_min(const Block& a) { return a.fold(kSmaller); }
  friend RECONF_INLINE T greatest(const Block& a) { return a.reduce(kLarger); }
  friend RECONF_INLINE T least(const Block& a) { return a.reduce(kSmaller); }
  friend RECONF_INLINE T sum(const Block& a) { return a.reduce(kPlus); }

  /// 0 for a negative number.
  friend RECONF_INLINE Block root(const Block& a) {
    T cells[kSteps];
    std::memcpy(cells, a.part, sizeof cells);
    for (T& cell : cells) cell = static_cast<T>(::sqrt(static_cast<double>(cell > 0 ? cell : 0)));
    Block block;
    std::memcpy(block.part, cells, sizeof cells);
    return block;
  }

  /// max(a, |b|), for a >= 0.
  friend RECONF_INLINE Block max_magnitude(const Block& a, const Block& b) {
    return a.with(b, [](Lane x, Lane y) -> Lane {
#ifdef __AVX512DQ__
      constexpr int kLargestMagnitude = 0b1011;
      if constexpr (sizeof(Lane) == 64 && sizeof(T) == 8)
        return _mm512_range_pd(x, y, kLargestMagnitude);
      if constexpr (sizeof(Lane) == 64 && sizeof(T) == 4)
        return _mm512_range_ps(x, y, kLargestMagnitude);
#endif
      return kLarger(x, kLarger(y, -y));
    });
  }
};

}  // namespace
}  // namespace reconf
