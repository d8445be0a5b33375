#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "grid/network.hpp"
#include "support/aligned.hpp"

namespace reconf {

/// For first guesses in single precision. Absurd numbers must give a poor guess, not an overflow.
inline float to_float(double value) {
  return static_cast<float>(std::clamp(value, -1e12, 1e12));
}

/// The time steps: their durations, and the shapes that all loads share.
///
/// Rows are padded to whole vectors by repeating the last step, with no duration.
class Timeline {
 public:
  /// `profiles` holds one row of `hours.size()` values after another. They become shapes 1 and
  /// up; shape 0 is constant.
  Timeline(std::span<const double> hours, std::span<const double> profiles);

  [[nodiscard]] int steps() const { return steps_; }
  [[nodiscard]] int shapes() const { return shapes_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] const double* hours() const { return hours_.data(); }
  [[nodiscard]] const double* shape(int row) const { return values_.data() + row * stride_; }
  [[nodiscard]] double mean(int row) const;  // over the period
  /// What demands draw together at 1 pu.
  [[nodiscard]] Complex load_at(const std::vector<Demand>& demands, std::ptrdiff_t step) const;
  /// Adds what a load draws at one time step.
  void add(const Load& load, std::size_t step, Power& power) const;
  [[nodiscard]] const float* rounded_shapes() const { return rounded_.data(); }

 private:
  int steps_ = 0, shapes_ = 0;
  std::size_t stride_ = 0;
  Aligned<double> hours_, values_;
  Aligned<float> rounded_;
};

}  // namespace reconf
