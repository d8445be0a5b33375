// Tap changers, and the controllers that move them.

#pragma once

#include <algorithm>
#include <cmath>
#include <complex>

namespace reconf {

/// An ideal transformer at one end of a branch, whose other data hold at `position`.
struct TapChanger {
  double step = 0;  // of the winding's voltage, as a share of that at `neutral`; 0 without a tap
  double position = 0, neutral = 0, min = 0, max = 0;
  int end = 0;

  /// The winding's voltage at a position, relative to that as operated.
  [[nodiscard]] double factor(double at) const {
    return (1 + step * (at - neutral)) / (1 + step * (position - neutral));
  }
  /// The way that the position goes to raise the voltage at one of the branch's ends.
  [[nodiscard]] double raising(int at_end) const { return (at_end == end) == (step > 0) ? 1 : -1; }
  /// The position after so many steps that raise the voltage there.
  [[nodiscard]] double raised(int at_end, double steps) const {
    return std::clamp(position + raising(at_end) * steps, min, max);
  }
};

/// Keeps a bus within `band` / 2 of `voltage`. With no band, the tap moves continuously.
struct TapController {
  int bus = -1;  // none without a controller
  double voltage = 1, band = 0;
  std::complex<double> compensation;  // it sees the voltage beyond this impedance
};

/// A controller with the parallel units that it moves together. Their common *offset* is the number
/// of steps from the operated positions, in the direction that raises the controlled side.
struct TapRule {
  TapController controller;
  int sensor = -1;  // that of the controlled node
  int unit = 0;     // the member of the edge that has the controller
  int end = 1;      // of the edge: the controlled side
  double lowest = 0, highest = 0;
  // That unit's step, relative to its winding's voltage as operated, and where the winding is.
  double step = 0;
  bool at_controlled_end = false;

  /// The factor on the controlled side's voltage at no load, and its inverse.
  [[nodiscard]] double rise(double offset) const {
    return at_controlled_end ? std::max(1 + step * offset, kLeastWinding)
                             : 1 / std::max(1 - step * offset, kLeastWinding);
  }
  [[nodiscard]] double offset_for(double factor) const {
    return (at_controlled_end ? factor - 1 : 1 - 1 / factor) / step;
  }

  static constexpr double kLeastWinding = 1e-3;  // another unit's range may reach further
};

}  // namespace reconf
