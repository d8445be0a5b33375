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
  double per_allowed2;     // 1 / the square of the loading that is feasible: see SweepRatings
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
  int regulated;           // its first row in `regulated_q` and `regulated_v2`
  int tap;                 // 1 + its place in `taps`, or 0
};

/// The meters of parallel branches, and the limits of hanging ones, are scaled so that their arc's
/// `per_allowed2` holds for all. These undo that, for the loading against the ratings.
struct SweepRatings {
  struct Hanging {
    double per_limit2, per_power2;
  };
  const double* meter_scales;  // null if nothing is scaled
  const Hanging* hanging;      // by position
};

/// A position that a controlled tap feeds, or that a controller watches. Its rows have `tap_stride`
/// cells, one for each time step from the job's first.
struct SweepTap {
  // With a tap, these replace the arc's own numbers and shunts, and its meters are not read.
  // The tail's shunt is divided by the gain.
  enum Row : char { kGain, kR, kX, kHeadG, kHeadB, kTailG, kTailB, kRows };
  const double* exact;  // null without a tap
  const float* rounded;
  enum Probe : char { kP, kQ, kV2, kProbes };
  double* probes;  // take what the sweep finds there
  double held;     // unless 0, the sweep goes on from this squared voltage instead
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
  SweepRatings ratings;
  const SweepTap* taps;  // null without any
  long long tap_stride;
  const double* hours;
  int first_step, steps;  // the first is a multiple of kSweepStretch
  bool rough;             // only the probes are wanted, to about six digits
  bool precise;           // converge fully, and find the extremes
  double* trace;          // if set, takes P, Q and v2 as [position][3][stride]; needs `precise`
  long long stride;
  double* scratch;  // kSweepScratch doubles for each position, and for two more
};

inline constexpr int kSweepStretch = 48;      // time steps: whole blocks of every kernel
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
