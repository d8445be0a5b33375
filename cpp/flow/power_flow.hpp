// What the rest of the core asks of a power flow. Each kind has a folder beside this file, and
// `Model::make_power_flow` chooses the kind.

#pragma once

#include <array>
#include <span>

#include "grid/feeder.hpp"

namespace reconf {

/// A value within this relative distance of its limit keeps it, so that rounding decides nothing.
inline constexpr double kLimitTolerance = 1e-9;

/// A feeder's power flow over all time steps. The defaults are those of one that diverges.
struct FlowSummary {
  double losses = kInfinity;   // kWh
  double voltage = kInfinity;  // the largest deviation from 1 pu
  double loading = kInfinity;  // the highest, as a share of the rating
  double violation = 1e12;     // 0 if every limit is kept; otherwise lower is closer
};

/// A closed branch at one time step.
struct BranchFlow {
  struct End {
    double current;  // in per unit, referred to the to side
    double kva;      // may be left 0 unless the branch has a limit on power
    Complex power;   // into the branch
  };
  std::array<End, 2> ends;  // from and to
  double losses_kw;
  double from_scale = 1;  // the factor that a moved tap puts on the amperes at the from end
};

/// Takes a feeder's power flow by element. Each span is by time step, and lasts for the call.
class FlowRecorder {
 public:
  virtual ~FlowRecorder() = default;

  virtual void record_regulator(const Regulator& regulator, std::span<const double> kvar) = 0;
  virtual void record_taps(const Edge& edge, std::span<const double> offsets) = 0;
  virtual void record_node(int node, std::span<const double> voltage_pu) = 0;
  virtual void record_branch(const Member& member, std::span<const BranchFlow> flows) = 0;
};

/// One thread's power flow of radial feeders. A result must depend on the feeder alone, and not on
/// what was solved before, since results are cached and must be the same on any number of threads.
class PowerFlow {
 public:
  virtual ~PowerFlow() = default;

  /// Without `extremes`, `voltage` and `loading` may be left 0. Losses must not depend on it.
  virtual FlowSummary solve(const Feeder& feeder, bool extremes) = 0;

  /// Gives the recorder each regulator, tap that can move, node and branch beyond the root.
  /// Voltages, offsets and flows are NaN if it diverges.
  virtual void record(const Feeder& feeder, FlowRecorder& recorder) = 0;
};

}  // namespace reconf
