#pragma once

namespace reconf {

constexpr double square(double value) {
  return value * value;
}

}  // namespace reconf
