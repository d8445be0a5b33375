#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

// Per unit is on a base of 1 kVA and each bus's nominal voltage, so powers read as kW and kvar.

namespace reconf {

using Complex = std::complex<double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline constexpr double kDegree = std::numbers::pi / 180;

/// What a device can do, as bits: each is also a stage of restoration.
using Abilities = std::uint8_t;
inline constexpr Abilities kTrips = 1, kRemote = 2, kManual = 4;

/// Abilities of none, manual, remote, fuse and breaker.
inline constexpr std::array<Abilities, 5> kDevices = {0, kManual, kManual | kRemote,
                                                      kManual | kTrips, kManual | kRemote | kTrips};

struct Bus {
  double source = 0;  // voltage held; 0 unless a supply
  double v_min = 0, v_max = 0;
  Complex shunt;     // admittance
  double angle = 0;  // of a supply's voltage, in radians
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
  double max_kva = kInfinity;  // at either end
  double failures = 0, repair_h = 0;
  std::array<Abilities, 2> device{};
  std::array<bool, 2> opens{};  // the ends opened when this is an open point
  bool closed = true, switchable = false, transformer = false;
  bool apart = false;  // switched on its own, even if it runs in parallel with others

  /// An end's loading by current, for each unit of that current; 0 without a limit.
  [[nodiscard]] double per_limit(int end) const { return amperes[end] / max_a[end]; }
  /// The amperes that an end may carry at this voltage, which is referred to the to side.
  [[nodiscard]] double limit_a(int end, double voltage) const {
    return std::min(max_a[end], max_kva / voltage * amperes[end]);
  }
  [[nodiscard]] bool rated() const { return std::min({max_a[0], max_a[1], max_kva}) < kInfinity; }
};

/// Power that follows two shapes: rows of the timeline, of which row 0 is constant.
struct Demand {
  double p = 0, q = 0;
  int p_shape = 0, q_shape = 0;
};

struct Load {
  int bus = 0;
  Demand demand;
  double customers = 0;
};

struct Restoration {
  double remote_h = 0, manual_h = 0;
  bool backfeed = false;
  bool mean_load = false;                 // outages count each load at its mean, not as rated
  double emergency_loading = 1;           // of each limit on current or power
  std::optional<double> emergency_v_min;  // in place of each bus's own
};

/// What a year costs for each kWh lost in the period, kWh of ENS, and operation.
struct Prices {
  double losses = 0, ens = 0, switching = 0;
};

/// The user's network, element for element.
struct Network {
  std::vector<Bus> buses;
  std::vector<Branch> branches;
  std::vector<Load> loads;
  Restoration restoration;
  Prices prices;
};

}  // namespace reconf
