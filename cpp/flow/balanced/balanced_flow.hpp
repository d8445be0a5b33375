// The power flow of a balanced feeder, by the backward-forward sweep of sweep_kernel.cpp. It
//
// 1. gathers the shunts at each position, which depend on the configuration;
// 2. sweeps, within the loop of voltage_control.hpp if the feeder has regulators, and that within
//    the loop of tap_control.hpp if it has tap controllers;
// 3. sweeps again to full precision, if the extremes are wanted or a limit is too near to call.

#pragma once

#include <optional>
#include <vector>

#include "flow/balanced/feeder_taps.hpp"
#include "flow/balanced/sweep_tables.hpp"
#include "flow/power_flow.hpp"
#include "support/aligned.hpp"

namespace reconf {

class BalancedFlow final : public PowerFlow {
 public:
  BalancedFlow(const Grid& grid, const SweepTables& tables);

  FlowSummary solve(const Feeder& feeder, bool extremes) override;
  void record(const Feeder& feeder, FlowRecorder& recorder) override;

  /// Steps 1 and 2. See SweepJob for `precise` and `trace`. Taps move only unless `precise`, and
  /// else stand where the last call left them, which must have been for the same feeder.
  SweepResult sweep(const Feeder& feeder, bool precise, double* trace = nullptr);

 private:
  void gather_shunts(const Feeder& feeder, double v2_root);
  void gather_regulators(const Feeder& feeder);
  [[nodiscard]] SweepJob job_for(const Feeder& feeder, double v2_root, bool precise, double* trace);
  SweepResult regulate(const SweepJob& job);
  SweepResult sweep_with_taps(FeederTaps& taps, SweepJob job);
  void add_hanging_at_root(double v2_root, SweepResult& result) const;

  const Grid* grid_;
  const SweepTables* tables_;
  std::vector<SweepShunt> shunts_;
  std::vector<SweepRatings::Hanging> hanging_;  // by position, where meters are scaled
  VoltageControl control_;
  std::optional<FeederTaps> taps_;
  Aligned<double> scratch_;
  int scratch_positions_ = 0;
};

}  // namespace reconf
