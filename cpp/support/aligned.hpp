#pragma once

#include <cstddef>
#include <vector>

namespace reconf {

/// Doubles that start on a cache line, for the widest vector loads.
class AlignedDoubles {
 public:
  AlignedDoubles() = default;
  explicit AlignedDoubles(std::size_t count) : lines_(count / 8 + 1) {}

  double* data() { return reinterpret_cast<double*>(lines_.data()); }
  [[nodiscard]] const double* data() const {
    return reinterpret_cast<const double*>(lines_.data());
  }

 private:
  struct alignas(64) Line {
    double values[8];
  };
  std::vector<Line> lines_;
};

}  // namespace reconf
