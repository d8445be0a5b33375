#pragma once

#include "grid/visit.hpp"

// Plain data only. The kernel is compiled for several instruction sets, and an inline function
// shared with other files could be linked in a version that the processor cannot run.

namespace reconf {

/// Power that follows two shapes, given as offsets into the timeline.
struct SweepLoad {
  double p, q;
  int p_shape, q_shape;
  int exponent;  // as in Demand; or kRegulated, with `q_shape` as the offset of its row in the
                 // node's
};
inline constexpr int kRegulated = 3;

/// A squared terminal current or voltage as a linear form in the sweep's variables at the fed node.
struct Meter {
  double per_current2, per_voltage2, per_p, per_q;
};

/// An edge in one direction, with the node it feeds. Impedances are referred to that node.
template <class T>
struct alignas(8 * sizeof(T)) SweepArc {
  T r, x, half_z2;
  T gain;  // of squared voltage, through the ideal ratio
  T p, q;  // the node's first load
  int p_shape, q_shape;
  int more_loads, more_loads_end;
};

/// The numbers that the kernel reads in each precision.
template <class T>
struct SweepNumbers {
  const SweepArc<T>* arcs;
  const T* shapes;
};

/// An arc's limits.
struct SweepLimits {
  double v2_min, v2_max;
  double per_limit2;       // 1 / limit^2 where no meters are needed; 0 without a limit
  double per_allowed2;     // 1 / the square of the loading that is feasible
  int meters, meters_end;  // of currents
  int power_meters_end;    // from `meters_end` on they come in pairs, whose product is a power
};

/// What depends on the configuration at a position, in networks with shunts or ratios.
struct SweepShunt {
  double g, b;
  double loss;             // the part of g that belongs to branches
  double per_limit2;       // of branches hanging here, per squared voltage
  double per_power2;       // the same for their limits on power, per the square of that
  double v2_flat, w_flat;  // squared voltage without load, and its reciprocal
  long long regulated;     // the offset of its first row in `regulated_q` and `regulated_v2`
};

struct SweepJob {
  const Visit* visits;
  int size;
  double v2_root;
  SweepNumbers<double> exact;
  SweepNumbers<float> rounded;
  const SweepLimits* limits;
  double v2_min, v2_max;  // within this band no bus's limit is near
  bool rated;             // whether there are limits on current or power
  const SweepLoad* loads;
  const Meter* meters;
  const SweepShunt* shunts;   // by position; null unless the grid needs the general kernel
  const double* regulated_q;  // a row of time steps for each regulator; null without any
  double* regulated_v2;       // takes their squared voltages
  const double* hours;
  int steps;
  bool precise;   // converge fully, and find the extremes
  double* trace;  // if set, takes P, Q and v2 as [position][3][stride]; needs `precise`
  long long stride;
  double* scratch;  // kSweepScratch doubles for each position, and for two more
};

inline constexpr int kSweepScratch = 8 * 24;  // cells in two precisions, and a stack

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
