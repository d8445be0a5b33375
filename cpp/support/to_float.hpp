#pragma once

#include <algorithm>

namespace reconf {

/// For first guesses in single precision. Absurd numbers must give a poor guess, not an overflow.
inline float to_float(double value) {
  return static_cast<float>(std::clamp(value, -1e12, 1e12));
}

}  // namespace reconf
