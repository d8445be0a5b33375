#pragma once

#include <cstddef>
#include <vector>

namespace reconf {

/// The positions of `keys` in rising order of key, and equal keys in order of position.
std::vector<int> rising_order(const std::vector<double>& keys);

/// The same for `key(0)` to `key(count - 1)`. All callers share one sort, which is slow to compile.
template <class Key>
std::vector<int> rising_order(std::size_t count, Key key) {
  std::vector<double> keys(count);
  for (std::size_t k = 0; k < count; ++k) keys[k] = key(static_cast<int>(k));
  return rising_order(keys);
}

}  // namespace reconf
