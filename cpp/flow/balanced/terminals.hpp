#pragma once

#include <array>

#include "flow/balanced/sweep_kernel.hpp"
#include "flow/power_flow.hpp"

namespace reconf {

/// A phasor as a linear form in an edge's series current and the voltage of the node it feeds.
struct Phasor {
  Complex per_current, per_voltage;

  [[nodiscard]] Complex at(Complex current, double voltage) const {
    return per_current * current + per_voltage * voltage;
  }
  /// Its squared magnitude, times `factor`, in the sweep's variables.
  [[nodiscard]] Meter meter(double factor) const;
};

inline Phasor operator+(const Phasor& a, const Phasor& b) {
  return {a.per_current + b.per_current, a.per_voltage + b.per_voltage};
}
inline Phasor operator*(Complex factor, const Phasor& a) {
  return {factor * a.per_current, factor * a.per_voltage};
}

/// One member of an edge at its own from (0) and to (1) ends, all referred to its to side.
struct Terminals {
  std::array<Phasor, 2> voltage, current;  // currents flow into the branch
  Phasor series;                           // the current in its series impedance
};

/// `fed_end` is the edge's end away from the supply.
Terminals terminals(const Edge& edge, const Member& member, int fed_end);

/// `series` and `v` are the edge's current, and the voltage of the node that it feeds.
BranchFlow branch_flow(const Branch& branch, const Terminals& ends, Complex series, double v);

}  // namespace reconf
