#pragma once

#include <vector>

#include "evaluate/sweep_kernel.hpp"
#include "evaluate/voltage_control.hpp"
#include "grid/feeder.hpp"
#include "support/aligned.hpp"

namespace reconf {

/// A value within this relative distance of its limit keeps it, so that rounding decides nothing.
inline constexpr double kLimitTolerance = 1e-9;

/// A grid laid out for the sweep kernel. Read-only, and shared by all threads.
struct SweepTables {
  /// The general kernel rounds differently, so a part of a grid takes it if the whole does.
  SweepTables(const Grid& grid, SweepKernel sweep, bool as_general = false);

  /// An arc's shunts: at its head and tail when closed, at its tail when it hangs from there.
  struct Shunts {
    Complex head, tail, hanging;
    double head_loss, hanging_per_limit2, hanging_per_power2;
  };

  SweepKernel kernel;
  bool regulated = false;  // has generators that hold a voltage
  bool varying = false;    // has those, or other power that depends on the voltage
  bool general = false;    // has that, shunts, ratios, parallel branches or limits on power
  double v2_min = 0, v2_max = kInfinity;  // the narrowest band
  bool rated = false;                     // has limits on current or power
  std::vector<SweepArc<double>> arcs;
  std::vector<SweepArc<float>> rounded_arcs;
  std::vector<SweepLimits> limits;
  std::vector<SweepLoad> loads;
  std::vector<Meter> meters;
  std::vector<Shunts> shunts;

 private:
  void add_meters(const Edge& edge, int fed_end, SweepLimits& limit);
};

/// One thread's power flow.
class PowerFlow {
 public:
  PowerFlow(const Grid& grid, const SweepTables& tables);

  /// See SweepJob for `precise` and `trace`.
  SweepResult solve(const Feeder& feeder, bool precise, double* trace = nullptr);

  /// The regulators of the feeder last solved, with their reactive power.
  VoltageControl& control() { return control_; }

 private:
  void gather_shunts(const Feeder& feeder, double v2_root);
  void gather_regulators(const Feeder& feeder);
  SweepResult sweep(const Feeder& feeder, double v2_root, bool precise, double* trace);

  const Grid* grid_;
  const SweepTables* tables_;
  std::vector<SweepShunt> shunts_;
  VoltageControl control_;
  Aligned<double> scratch_;
  int scratch_positions_ = 0;
};

}  // namespace reconf
