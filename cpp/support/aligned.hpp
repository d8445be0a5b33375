#pragma once

#include <cstddef>
#include <vector>

namespace reconf {

/// Numbers that start on a cache line, for the widest vector loads.
template <class T>
class Aligned {
 public:
  Aligned() = default;
  explicit Aligned(std::size_t count) : lines_(count / kPerLine + 1) {}

  T* data() { return reinterpret_cast<T*>(lines_.data()); }
  [[nodiscard]] const T* data() const { return reinterpret_cast<const T*>(lines_.data()); }

 private:
  static constexpr std::size_t kPerLine = 64 / sizeof(T);
  struct alignas(64) Line {
    T values[kPerLine];
  };
  std::vector<Line> lines_;
};

}  // namespace reconf
