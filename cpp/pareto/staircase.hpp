#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// A coarse picture of a front of two objectives, which answers in constant time. It errs only by
/// missing points, so it stays true while the front improves.
class Staircase {
 public:
  Staircase() { least_second_.fill(kInfinity); }

  /// `front` is sorted by the first objective, and not empty.
  void draw(const std::vector<Values>& front) {
    low_ = front.front()[0];
    const double width = std::max(front.back()[0] - low_, 1e-9 * low_ + 1e-300) / (kSteps - 3);
    per_width_ = 1 / width;
    std::size_t next = 0;
    double least = kInfinity;
    for (int step = 1; step < kSteps; ++step) {
      for (; next < front.size() && front[next][0] <= low_ + (step - 1) * width; ++next)
        least = front[next][1];
      least_second_[step] = least;
    }
  }

  /// True only if some point is lower in both.
  [[nodiscard]] bool beats(double first, double second) const {
    const double place = (first - low_) * per_width_ + 1;
    return second > least_second_[place > 0 ? static_cast<int>(std::min(place, kSteps - 1.0)) : 0];
  }

 private:
  static constexpr int kSteps = 2048;  // half the first-level cache

  double low_ = 0, per_width_ = 0;
  std::array<double, kSteps> least_second_{};
};

}  // namespace reconf
