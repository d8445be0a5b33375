#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "grid/tap.hpp"

// Per unit is on a base of 1 kVA and each bus's nominal voltage, so powers read as kW and kvar.

namespace reconf {

using Complex = std::complex<double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline constexpr double kDegree = std::numbers::pi / 180;

/// What a device can do, as bits: each is also a stage of restoration.
using Abilities = std::uint8_t;
inline constexpr Abilities kTrips = 1, kRemote = 2, kManual = 4;

struct Bus {
  double source = 0;  // voltage held; 0 unless a supply
  double v_min = 0, v_max = 0;
  Complex shunt;                                               // admittance
  double angle = 0;                                            // of a supply's voltage, in radians
  double kv = 1;                                               // nominal
  std::optional<double> emergency_v_min{}, emergency_v_max{};  // if they differ
  bool inner = false;  // between a line and one of its switches: see split_lines.hpp
};

/// An ideal ratio at the from end, then a pi section. Ends are 0 (from) and 1 (to).
struct Branch {
  std::array<int, 2> bus{};
  Complex z, half_shunt;
  double ratio = 1;
  double shift = 0;  // radians by which the to side lags; it matters only in a closed loop
  // For each end: the amperes in one unit of its current as referred to the to side, and their
  // limit.
  std::array<double, 2> amperes{}, max_a{kInfinity, kInfinity};
  std::array<double, 2> max_kva{kInfinity, kInfinity};
  double allowed_loading = 1;     // the share of those limits up to which a state is feasible
  double emergency_loading = 1;   // the share that holds in a restoration or a closed loop
  bool from_rated_apart = false;  // the from end's amperes are its own, whatever the ratio
  double failures = 0, repair_h = 0;
  std::array<Abilities, 2> device{};
  std::array<bool, 2> opens{};  // the ends opened when this is an open point
  bool closed = true, switchable = false;
  bool apart = false;       // switched on its own, even if it runs in parallel with others
  bool either_end = false;  // as an open point, it may be opened at its other end instead
  int low_end = -1;         // of a transformer: the end with the lower nominal voltage
  TapChanger tap{};
  TapController controller{};

  /// The same branch with its tap at another position.
  [[nodiscard]] Branch at_tap(double position) const {
    Branch moved = *this;
    const double factor = tap.factor(position);
    moved.tap.position = position;
    moved.ratio *= tap.end == 0 ? factor : 1 / factor;
    if (from_rated_apart) moved.amperes[0] *= ratio / moved.ratio;
    if (tap.end == 1) {
      moved.z *= factor * factor;
      moved.half_shunt /= factor * factor;
    }
    return moved;
  }

  [[nodiscard]] bool transformer() const { return low_end >= 0; }
  /// Whether it stays energised from this end while it is an open point.
  [[nodiscard]] bool hangs_from(int end) const {
    return switchable && opens[1 - end] && !opens[end];
  }
  /// An end's loading by current, for each unit of that current; 0 without a limit.
  [[nodiscard]] double per_limit(int end) const { return amperes[end] / max_a[end]; }
  /// The amperes that an end may carry at this voltage, which is referred to the to side.
  [[nodiscard]] double limit_a(int end, double voltage) const {
    return std::min(max_a[end], max_kva[end] / voltage * amperes[end]);
  }
  [[nodiscard]] bool limits_power() const { return std::min(max_kva[0], max_kva[1]) < kInfinity; }
  [[nodiscard]] bool rated() const {
    return std::min(max_a[0], max_a[1]) < kInfinity || limits_power();
  }
};

/// Power at 1 pu that follows two shapes: rows of the timeline, of which row 0 is constant.
struct Demand {
  double p = 0, q = 0;
  int p_shape = 0, q_shape = 0;
  int exponent = 0;  // of the voltage: 0 for constant power, 1 for current, 2 for impedance
};

/// Power at one time step, by its exponent of the voltage.
struct Power {
  std::array<Complex, 3> parts{};

  [[nodiscard]] Complex varying(double v2) const {
    return parts[1] * std::sqrt(v2) + parts[2] * v2;
  }
  [[nodiscard]] Complex at(double v2) const { return parts[0] + varying(v2); }
};

struct Load {
  int bus = 0;
  Demand demand;
  double customers = 0;
  // The shares of constant current and constant impedance: in P as the real part, in Q as the
  // other.
  Complex current_share{}, impedance_share{};

  /// The part of the demand with this exponent.
  [[nodiscard]] Demand part(int exponent) const {
    const Complex share = std::array{Complex(1, 1) - current_share - impedance_share, current_share,
                                     impedance_share}[exponent];
    return {demand.p * share.real(), demand.q * share.imag(), demand.p_shape, demand.q_shape,
            exponent};
  }
};

/// A generator's reactive power, which holds its bus at a voltage. Its active power is a load.
struct Regulator {
  int bus = 0;
  double voltage = 1;
  double q_min = -kInfinity, q_max = kInfinity;  // as fed in
};

struct Restoration {
  double remote_h = 0, manual_h = 0;
  bool backfeed = false;
  bool mean_load = false;  // outages count each load at its mean, not as rated
};

/// What a year costs for each kWh lost in the period, kWh of ENS, and operation.
struct UnitCosts {
  double losses = 0, ens = 0, switching = 0;
};

/// The user's network, element for element.
struct Network {
  std::vector<Bus> buses;
  std::vector<Branch> branches;
  std::vector<Load> loads;
  std::vector<Regulator> regulators;
  Restoration restoration;
  UnitCosts prices;
};

}  // namespace reconf
