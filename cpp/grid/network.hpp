#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <vector>

// Per unit is on a base of 1 kVA and each bus's nominal voltage, so powers read as kW and kvar.

namespace reconf {

using Complex = std::complex<double>;

/// What a device can do, as bits: each is also a stage of restoration.
using Abilities = std::uint8_t;
inline constexpr Abilities kTrips = 1, kRemote = 2, kManual = 4;

/// Abilities of none, manual, remote, fuse and breaker.
inline constexpr std::array<Abilities, 5> kDevices = {0, kManual, kManual | kRemote,
                                                      kManual | kTrips, kManual | kRemote | kTrips};

struct Bus {
  double source = 0;  // voltage held; 0 unless a supply
  double v_min = 0, v_max = 0;
  Complex shunt;  // admittance
};

/// An ideal ratio at the from end, then a pi section. Ends are 0 (from) and 1 (to).
struct Branch {
  std::array<int, 2> bus{};
  Complex z, half_shunt;
  double ratio = 1;
  double amperes = 0;  // in one unit of current on the to side
  double max_a = 0;    // infinite without a limit
  double failures = 0, repair_h = 0;
  std::array<Abilities, 2> device{};
  std::array<bool, 2> opens{};  // the ends opened when this is an open point
  bool closed = true, switchable = false, transformer = false;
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
};

/// The user's network, element for element.
struct Network {
  std::vector<Bus> buses;
  std::vector<Branch> branches;
  std::vector<Load> loads;
  Restoration restoration;
};

}  // namespace reconf
