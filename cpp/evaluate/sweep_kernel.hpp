#pragma once

#include "grid/visit.hpp"

// Plain data only. The kernel is compiled for several instruction sets, and an inline function
// shared with other files could be linked in a version that the processor cannot run.

namespace reconf {

/// Power that follows two shapes, given as offsets into the timeline.
struct SweepLoad {
  double p, q;
  int p_shape, q_shape;
};

/// A squared terminal current as a linear form in the sweep's variables at the fed node.
struct Meter {
  double per_current2, per_voltage2, per_p, per_q;
};

/// An edge in one direction, with the node it feeds. Impedances are referred to that node.
struct alignas(64) SweepArc {
  double r, x;
  SweepLoad load;
  int more_loads, more_loads_end;
  double gain;  // of squared voltage, through the ideal ratio
  int meters, meters_end;
  // The rest is read by the last pass only.
  double v2_min, v2_max;
  double per_limit2;  // 1 / limit^2 where no meters are needed; 0 without a limit
};

/// What depends on the configuration at a position, in networks with shunts or ratios.
struct SweepShunt {
  double g, b;
  double loss;        // the part of g that belongs to branches
  double per_limit2;  // of branches hanging here, per squared voltage
  double v2_flat;     // squared voltage without load
};

struct SweepJob {
  const Visit* visits;
  int size;
  double v2_root;
  const SweepArc* arcs;
  const SweepLoad* loads;
  const Meter* meters;
  const SweepShunt* shunts;  // by position; null without shunts, ratios and parallel branches
  const double* shapes;
  const double* hours;
  int steps;
  bool precise;   // converge fully, and find the extremes
  double* trace;  // if set, takes P, Q and v2 as [position][3][stride]; needs `precise`
  long long stride;
  double* scratch;  // kSweepScratch doubles for each position, and for two more
};

inline constexpr int kSweepScratch = 5 * 24;

struct SweepResult {
  bool converged;
  double losses;
  double worst;      // largest relative excess of a squared current or voltage; <= 0 within limits
  double violation;  // such excesses summed over positions and blocks of steps
  double v2_low, v2_high, loading2;  // if precise
};

using SweepKernel = SweepResult (*)(const SweepJob&);

SweepResult sweep_baseline(const SweepJob& job);
SweepResult sweep_avx2(const SweepJob& job);
SweepResult sweep_avx512(const SweepJob& job);

}  // namespace reconf
