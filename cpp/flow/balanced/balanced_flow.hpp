// The power flow of a balanced feeder, by the backward-forward sweep of sweep_kernel.cpp. It
//
// 1. gathers the shunts at each position, which depend on the configuration;
// 2. sweeps, within the loop of voltage_control.hpp if the feeder has regulators;
// 3. sweeps again to full precision, if the extremes are wanted or a limit is too near to call.

#pragma once

#include <vector>

#include "flow/balanced/sweep_tables.hpp"
#include "flow/power_flow.hpp"
#include "support/aligned.hpp"

namespace reconf {

class BalancedFlow final : public PowerFlow {
 public:
  BalancedFlow(const Grid& grid, const SweepTables& tables);

  FlowSummary solve(const Feeder& feeder, bool extremes) override;
  void record(const Feeder& feeder, FlowRecorder& recorder) override;

  /// Steps 1 and 2. See SweepJob for `precise` and `trace`.
  SweepResult sweep(const Feeder& feeder, bool precise, double* trace = nullptr);

 private:
  void gather_shunts(const Feeder& feeder, double v2_root);
  void gather_regulators(const Feeder& feeder);
  SweepResult run_kernel(const Feeder& feeder, double v2_root, bool precise, double* trace);

  const Grid* grid_;
  const SweepTables* tables_;
  std::vector<SweepShunt> shunts_;
  VoltageControl control_;
  Aligned<double> scratch_;
  int scratch_positions_ = 0;
};

}  // namespace reconf
