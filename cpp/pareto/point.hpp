#pragma once

#include <array>

#include "grid/grid.hpp"

namespace reconf {

inline constexpr int kMaxObjectives = 4;

/// Objective values, none negative. Unused ones are 0, so they never decide a comparison.
using Values = std::array<double, kMaxObjectives>;

/// Values that agree this closely are the same point.
inline constexpr double kSame = 1 + 1e-9;

/// Whether `a` is nowhere worse than `b`: it dominates `b`, or is the same point.
inline bool covers(const Values& a, const Values& b) {
  return a[0] <= b[0] * kSame && a[1] <= b[1] * kSame && a[2] <= b[2] * kSame &&
         a[3] <= b[3] * kSame;
}

inline bool dominates(const Values& a, const Values& b) {
  return covers(a, b) && !covers(b, a);
}

struct Point {
  Values values{};
  int switching = 0;
  OpenEdges open;     // sorted
  int iteration = 0;  // in which it was found
};

}  // namespace reconf
