// A configuration's power flow, bus by bus and branch by branch: in full, or each element's
// extremes over the period.

#pragma once

#include <cstddef>
#include <vector>

#include "state/configuration.hpp"
#include "support/control.hpp"

namespace reconf {

/// Holds what `Detail` points to, and has its meaning.
struct Flows {
  Flows(const NetworkModel& network, const std::vector<std::uint8_t>& edges);

  std::size_t steps;
  std::vector<double> voltage_pu, current_a, losses_kwh, loading, limit_a, tap_position;
  std::vector<int> fed_by, loading_step;
};

/// Each element's value, and the first time step with it. NaN if dead, or if a sweep diverges.
struct Extreme {
  std::vector<double> value;
  std::vector<int> step;
};

struct Envelope {
  Extreme lowest_voltage, highest_voltage, highest_current;
  Extreme highest_loading;           // 0 for a branch without a limit
  std::vector<double> limit_a;       // of which that is a share
  std::vector<double> losses_kwh;    // by branch
  std::vector<int> fed_by;           // as in `Detail`
  std::vector<double> tap_position;  // likewise, at every time step
};

inline constexpr std::size_t kMaxCellsAtOnce = 4'000'000;

/// Solves some time steps at a time, with up to `most_cells` values, so that a year fits in memory.
/// Once cancelled it covers only the time steps so far.
Envelope envelope_of(const Configuration& state, const Control& control,
                     std::size_t most_cells = kMaxCellsAtOnce, Control* progress = nullptr);

}  // namespace reconf
