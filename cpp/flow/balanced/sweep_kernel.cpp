// Backward-forward sweep of one feeder by power summation, with time steps in the vector lanes.
//
// Voltages act on flows only through the losses, so each round of two passes gains about three
// digits. The losses r i2 are no more wrong than 1 / v2 is. So the largest change of v2 in two
// rounds predicts the error of the losses, and the sweep stops on that.
//
// The early rounds run in single precision, on twice as many steps at once. They give only a
// start: at least one round and the last pass are in double precision, and those alone decide.
//
// Steps go in blocks of up to three vectors, which hides the latency along a chain of nodes and
// keeps the working set in the cache however long the profiles are. Every sweep starts flat:
// nothing is carried from one to the next.

#include "flow/balanced/sweep_kernel.hpp"

#include "flow/balanced/sweep_passes.hpp"

namespace reconf {
namespace {

constexpr int kLanes = RECONF_LANES;  // of doubles
constexpr int kMaxRounds = 300;
constexpr int kMaxRoughRounds = 5, kMaxProbeRounds = 8;
constexpr double kLossError = 5e-8;
constexpr double kLossErrorWithShunts = 5e-10;  // compensated flows magnify a voltage error
constexpr double kVoltageError = 1e-6;          // for steps that hardly count in the losses
constexpr double kPreciseError = 1e-13;
constexpr double kProbeError = 3e-7;
constexpr float kRoughTolerance = 3e-5F;  // a change not far above single precision's noise
constexpr double kDivergedAbove = 1e300;

/// What the rounds in single precision hand on, for each step of their block.
struct alignas(64) RoughStart {
  float losses[6 * kLanes], change[6 * kLanes];
  float fall, rise;  // bounds on the relative change of any squared voltage since the flat start
  Guess guess;
};

double* exact_cells(const SweepJob& job) {
  return job.scratch + 3LL * 24 * job.size;
}

double* stack(const SweepJob& job) {
  return job.scratch + 6LL * 24 * job.size;
}

/// False if the rounds give nothing to build on.
template <class V, Kind K>
bool start_roughly(const SweepJob& job, int first_step, RoughStart& start) {
  Passes<V, K> passes(job, job.rounded, first_step, job.scratch, stack(job));
  SweepResult unused{};
  const V losses = passes.template backward<Pass::kFlat>(unused);
  const auto first = passes.template forward<true>();
  V change = first.size;
  float largest = greatest(change);
  start.fall = largest;
  start.rise = greatest(first.rise);
  const V weight = max(losses, V(0));
  const float allowed =
      sum(weight) * static_cast<float>(K == Kind::kPlain ? kLossError : kLossErrorWithShunts);
  // Go on until the round in double precision can be expected to be the last.
  V shrink = change * change * 0.25F;  // a guess, until two rounds have shown it
  for (int round = 1; round < kMaxRoughRounds && largest > kRoughTolerance &&
                      sum(weight * change * shrink * shrink) > allowed;
       ++round) {
    passes.template backward<Pass::kMiddle>(unused);
    const V before = change;
    change = passes.template forward<false>().size;
    shrink = change / max(before, V(kRoughTolerance));
    largest = greatest(change);
    start.fall += largest;
    start.rise += largest;
  }
  losses.store(start.losses);
  max(change, V(kRoughTolerance)).store(start.change);  // so that noise is not taken for slowness
  start.guess = {reinterpret_cast<const float*>(job.scratch) + V::kSteps, V::kSteps,
                 V::kSteps * Passes<V, K>::kRows};
  return sum(change + losses * 0.0F) < 1e30F && largest < 0.5F;
}

/// Fills the probes of a block of steps, in either precision. False if it does not settle quickly.
template <class V>
bool probe_block(const SweepJob& job, int first_step,
                 const SweepNumbers<typename V::Number>& numbers) {
  using T = typename V::Number;
  Passes<V, Kind::kTapped> passes(job, numbers, first_step, job.scratch, stack(job));
  SweepResult unused{};
  passes.template backward<Pass::kFlat>(unused);
  V change = passes.template forward<true>().size;
  for (int round = 0; round < kMaxProbeRounds; ++round) {
    passes.template backward<Pass::kMiddle>(unused);
    const V before = change;
    change = passes.template forward<false>().size;
    if (!(sum(change) < static_cast<T>(V::kSteps))) return false;
    // The probes are near the supply, where the error is about a tenth of the largest.
    const V next = change * change / max(before, V(static_cast<T>(kRoughTolerance)));
    // A continuous tap that misses its set point by that much costs a whole further sweep.
    const double margin = job.taps[0].held != 0 ? 2 : 10;
    if (greatest(next) < static_cast<T>(margin * kProbeError)) return true;
  }
  return false;
}

bool probe_all(const SweepJob& job) {
  if constexpr (kLanes > 1) {
    for (int step = job.first_step; job.steps > 1; step += 6 * kLanes) {
      const int left = job.first_step + job.steps - step;
      if (left <= 0) return true;
      const auto probe = left > 4 * kLanes   ? probe_block<Block<float, 2 * kLanes, 3>>
                         : left > 2 * kLanes ? probe_block<Block<float, 2 * kLanes, 2>>
                                             : probe_block<Block<float, 2 * kLanes, 1>>;
      if (!probe(job, step, job.rounded)) return false;
    }
  }
  return job.steps == 1 && probe_block<Block<double, 1, 1>>(job, job.first_step, job.exact);
}

/// Solves a block of steps and adds it to the result. It starts flat, or `offset` steps into a
/// rough start.
template <class V, Kind K>
bool converge(const SweepJob& job, int first_step, const RoughStart* start, int offset,
              SweepResult& result) {
  Passes<V, K> passes(job, job.exact, first_step, exact_cells(job), stack(job));
  const V hours = V::load(job.hours + first_step);
  V weight;
  V change;
  double fall = 0;
  double rise = 0;
  if (start == nullptr) {
    weight = passes.template backward<Pass::kFlat>(result) * hours;
    const auto first = passes.template forward<true>();
    change = first.size;
    fall = greatest(change);
    rise = greatest(first.rise);
    passes.template backward<Pass::kMiddle>(result);
  } else {
    weight = V::widen(start->losses + offset) * hours;
    change = V::widen(start->change + offset);
    fall = start->fall;
    rise = start->rise;
    passes.guess = start->guess;
    passes.guess.w += offset;
    passes.template backward<Pass::kWidened>(result);
  }
  weight = max(weight, V(0));
  const double allowed = sum(weight) * (K == Kind::kPlain ? kLossError : kLossErrorWithShunts);

  for (int round = 0; round < kMaxRounds; ++round) {
    const V before = change;
    change = passes.template forward<false>().size;
    if (!(sum(change) < kDivergedAbove)) return false;
    const double largest = greatest(change);
    fall += largest;
    rise += largest;
    // The changes still to come, as a geometric series.
    const V error = change * change / max(before - change, V(1e-14));
    if (job.precise ? (round > 0 && greatest(error) < kPreciseError) || largest < 1e-14
                    : sum(error * weight) <= allowed && greatest(error) < kVoltageError) {
      passes.voltages_safe = K == Kind::kPlain && job.v2_root * (0.999 - fall) > job.v2_min &&
                             job.v2_root * (1.001 + 2 * rise) < job.v2_max && rise < 0.2;
      const V losses = job.precise ? passes.template backward<Pass::kPrecise>(result)
                                   : passes.template backward<Pass::kLast>(result);
      result.losses += sum(losses * hours);
      return sum(losses) < kDivergedAbove;
    }
    passes.template backward<Pass::kMiddle>(result);
  }
  return false;
}

/// Up to six vectors of steps.
template <Kind K>
bool sweep_stretch(const SweepJob& job, int first_step, int steps, SweepResult& result) {
  RoughStart rough;
  bool started = false;
  if constexpr (kLanes > 1) {
    if (K != Kind::kPlain && job.regulated_q != nullptr) {
      // Their Q is there in double precision only.
    } else if (steps > 4 * kLanes) {
      started = start_roughly<Block<float, 2 * kLanes, 3>, K>(job, first_step, rough);
    } else if (steps > kLanes) {
      started = steps > 2 * kLanes
                    ? start_roughly<Block<float, 2 * kLanes, 2>, K>(job, first_step, rough)
                    : start_roughly<Block<float, 2 * kLanes, 1>, K>(job, first_step, rough);
    }
  }
  const RoughStart* start = started ? &rough : nullptr;
  for (int offset = 0; offset < steps; offset += 3 * kLanes) {
    const int left = steps - offset;
    const auto solve = left > 2 * kLanes ? converge<Block<double, kLanes, 3>, K>
                       : left > kLanes   ? converge<Block<double, kLanes, 2>, K>
                                         : converge<Block<double, kLanes, 1>, K>;
    if (!solve(job, first_step + offset, start, offset, result)) return false;
  }
  return true;
}

template <Kind K>
bool sweep_all(const SweepJob& job, SweepResult& result) {
  const int end = job.first_step + job.steps;
  if (end == 1) return converge<Block<double, 1, 1>, K>(job, 0, nullptr, 0, result);
  for (int step = job.first_step; step < end; step += 6 * kLanes) {
    const int steps = end - step < 6 * kLanes ? end - step : 6 * kLanes;
    if (!sweep_stretch<K>(job, step, steps, result)) return false;
  }
  return true;
}

}  // namespace

SweepResult RECONF_KERNEL(const SweepJob& job) {
  SweepResult result{false, 0, -1, 0, job.v2_root, job.v2_root, 0};
  if (job.size == 1 && job.shunts == nullptr) {
    result.converged = true;
  } else if (job.taps != nullptr) {
    result.converged = (job.rough && probe_all(job)) || sweep_all<Kind::kTapped>(job, result);
  } else {
    result.converged = job.shunts != nullptr ? sweep_all<Kind::kGeneral>(job, result)
                                             : sweep_all<Kind::kPlain>(job, result);
  }
  return result;
}

}  // namespace reconf
