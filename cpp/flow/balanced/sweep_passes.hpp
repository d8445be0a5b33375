// The two passes of the sweep, over one block of time steps.
//
// A radial network needs no angles. With P + jQ the series flow arriving at a node, v2 its squared
// voltage, w = 1 / v2, and z = r + jx the impedance that feeds it:
//
//   backward   P + jQ = load + what the children draw       i2 = (P^2 + Q^2) w
//              the parent gives P + r i2 and Q + x i2       drop = r P + x Q + |z|^2 i2 / 2
//   forward    v2 = gain * v2 of the parent - 2 drop        w improves by a Newton step
//
// The Newton residual e = 1 - v2 w is the relative change of v2, so no pass divides.

#pragma once

#include "flow/balanced/lanes.hpp"
#include "flow/balanced/sweep_kernel.hpp"

namespace reconf {
namespace {

/// Where a backward pass takes its voltages from, and what it is for.
enum class Pass : char {
  kFlat,     // the first: no load
  kWidened,  // the first in double precision, after some in single
  kMiddle,
  kLast,    // losses and limits
  kPrecise  // those, and the extremes and the trace
};

/// Voltages that a sweep in single precision left behind.
struct Guess {
  const float* w = nullptr;  // of position 0 at the block's first step; v2 follows `steps` later
  int steps = 0, stride = 0;
};

/// What a kernel can solve. Each kind adds to the one before.
enum class Kind : char {
  kPlain,
  kGeneral,  // shunts, ratios, parallel branches and power that depends on the voltage
  kTapped    // taps that differ between time steps
};

/// `V` is a Block.
template <class V, Kind K>
class Passes {
  static constexpr bool kGeneral = K != Kind::kPlain, kTapped = K == Kind::kTapped;
  using T = typename V::Number;
  using Single = typename V::Single;

 public:
  static constexpr int kRows = kGeneral ? 3 : 2;  // in a position's cell: drop, w and v2

  /// `cells` and `stack` are scratch memory.
  Passes(const SweepJob& job, const SweepNumbers<T>& numbers, int first_step, void* cells,
         void* stack)
      : job_(job),
        arcs_(numbers.arcs),
        shapes_(numbers.shapes + first_step),
        first_step_(first_step),
        cells_(static_cast<V*>(cells)),
        stack_(static_cast<V*>(stack)) {}

  Guess guess;                 // for Pass::kWidened
  bool voltages_safe = false;  // lets Pass::kLast skip the voltage limits

  /// Returns the losses at each step, except from middle passes.
  template <Pass P>
  V backward(SweepResult& result) {
    constexpr bool kCounts = P == Pass::kFlat || P >= Pass::kLast;
    const Visit* const visits = job_.visits;
    const SweepArc<T>* const arcs = arcs_;
    const T* const shapes = shapes_;
    const V w_root(static_cast<T>(1 / job_.v2_root));
    V* stack = stack_;
    V p(0);
    V q(0);
    V losses(0);
    Extremes extremes;
    V* cell = cells_ + kRows * static_cast<long long>(job_.size);
    for (int at = job_.size - 1; at > 0; --at) {
      cell -= kRows;
      const Visit visit = visits[at];
      const SweepArc<T>& arc = arcs[visit.arc];
      if ((visit.link & Visit::kLeaf) != 0) {
        *stack++ = p;
        *stack++ = q;
        p = q = V(0);
      }
      p = p + V::load(shapes + arc.p_shape) * arc.p;
      q = q + V::load(shapes + arc.q_shape) * arc.q;
      if constexpr (P == Pass::kWidened) {
        const float* guessed = guess.w + static_cast<long long>(at) * guess.stride;
        cell[kW] = V::widen(guessed);
        if constexpr (kGeneral) cell[kV2] = V::widen(guessed + guess.steps);
      }
      V v2(0);
      if constexpr (kGeneral) {
        v2 = P == Pass::kFlat ? V(static_cast<T>(job_.shunts[at].v2_flat)) : cell[kV2];
      }
      if (arc.more_loads != arc.more_loads_end) [[unlikely]] {
        for (int k = arc.more_loads; k < arc.more_loads_end; ++k) {
          add_load(job_.loads[k], at, v2, p, q);
        }
      }
      if constexpr (kGeneral) {
        const SweepShunt& shunt = job_.shunts[at];
        p = p + v2 * static_cast<T>(shunt.g);
        q = q - v2 * static_cast<T>(shunt.b);
        if constexpr (kCounts) losses = losses + v2 * static_cast<T>(shunt.loss);
      }
      const V w = P == Pass::kFlat ? flat_w(at, w_root) : cell[kW];
      if (const SweepTap* tap = tap_at(at); tap != nullptr && tap->exact != nullptr) [[unlikely]] {
        const V lost = through_tap<P>(at, *tap, v2, w, p, q, cell[kDrop], extremes);
        if constexpr (kCounts) losses = losses + lost;
      } else {
        const V i2 = (p * p + q * q) * w;
        if constexpr (kCounts) losses = losses + i2 * arc.r;
        if constexpr (P >= Pass::kLast) {
          check<P>(at, job_.limits[visit.arc], {p, q, v2, w, i2}, extremes);
        } else {
          cell[kDrop] = p * arc.r + q * arc.x + i2 * arc.half_z2;
        }
        p = p + i2 * arc.r;
        q = q + i2 * arc.x;
      }
      if ((visit.link & Visit::kSibling) != 0) {
        q = q + *--stack;
        p = p + *--stack;
      }
    }
    if constexpr (kGeneral) losses = losses + V(static_cast<T>(job_.shunts[0].loss * job_.v2_root));
    if constexpr (P >= Pass::kLast) report<P>(extremes, result);
    return losses;
  }

  /// The largest relative change of a squared voltage at each step, and in a first pass the
  /// largest rise.
  struct Change {
    V size, rise;
  };

  template <bool First>
  Change forward() {
    const Visit* const visits = job_.visits;
    const V w_root(static_cast<T>(1 / job_.v2_root));
    V* stack = stack_;
    V* cell = cells_;
    V v2(static_cast<T>(job_.v2_root));
    V high(0);
    V low(0);
    *stack++ = v2;  // for the last leaf to take
    for (int at = 1, size = job_.size; at < size; ++at) {
      cell += kRows;
      const Visit visit = visits[at];
      if ((visit.link & Visit::kSibling) != 0) *stack++ = v2;
      if (const SweepTap* tap = tap_at(at); tap != nullptr) [[unlikely]] {
        v2 = v2 * (tap->exact == nullptr ? V(arcs_[visit.arc].gain) : row(*tap, SweepTap::kGain));
        v2 = v2 - cell[kDrop] * 2;
        probe(*tap, SweepTap::kV2, v2);
        if (tap->held != 0) v2 = V(static_cast<T>(tap->held));
      } else {
        if constexpr (kGeneral) v2 = v2 * arcs_[visit.arc].gain;
        v2 = v2 - cell[kDrop] * 2;
      }
      if constexpr (kGeneral) cell[kV2] = v2;
      const V w = First ? flat_w(at, w_root) : cell[kW];
      const V e = V(1) - v2 * w;
      const V improved = w + w * e;
      if constexpr (First) {
        // The flat start is far off: two more terms of 1 / (1 - e) match the sweep's accuracy.
        cell[kW] = improved + improved * (e * e);
        high = max(high, e);
        low = min(low, e);
      } else {
        cell[kW] = improved;
        high = max_magnitude(high, e);
      }
      if ((visit.link & Visit::kLeaf) != 0) v2 = *--stack;
    }
    return {max(high, V(0) - low), V(0) - low};
  }

 private:
  static constexpr int kDrop = 0, kW = 1, kV2 = 2;

  struct Extremes {
    Single worst{-1}, violation{0}, w_low{1e30F}, w_high{0}, loading2{0};
  };

  struct Flow {
    const V &p, &q, &v2, &w, &i2;
  };

  RECONF_INLINE void add_load(const SweepLoad& load, int at, const V& v2, V& p, V& q) const {
    if (!kGeneral || load.exponent == 0) [[likely]] {
      p = p + V::load(shapes_ + load.p_shape) * static_cast<T>(load.p);
      q = q + V::load(shapes_ + load.q_shape) * static_cast<T>(load.q);
    } else if (load.exponent != kRegulated) {
      const V factor = load.exponent == 1 ? root(v2) : v2;
      p = p + V::load(shapes_ + load.p_shape) * static_cast<T>(load.p) * factor;
      q = q + V::load(shapes_ + load.q_shape) * static_cast<T>(load.q) * factor;
    } else if constexpr (sizeof(T) == sizeof(double)) {
      const long long cell = job_.shunts[at].regulated * job_.stride + load.q_shape + first_step_;
      q = q - V::load(job_.regulated_q + cell);
      v2.store(job_.regulated_v2 + cell);
    }
  }

  [[nodiscard]] RECONF_INLINE const SweepTap* tap_at(int at) const {
    if constexpr (!kTapped) return nullptr;
    return job_.shunts[at].tap == 0 ? nullptr : job_.taps + (job_.shunts[at].tap - 1);
  }

  [[nodiscard]] RECONF_INLINE V row(const SweepTap& tap, SweepTap::Row which) const {
    const long long cell = which * job_.tap_stride + (first_step_ - job_.first_step);
    if constexpr (sizeof(T) == sizeof(double)) {
      return V::load(tap.exact + cell);
    } else {
      return V::load(tap.rounded + cell);
    }
  }

  RECONF_INLINE void probe(const SweepTap& tap, SweepTap::Probe which, const V& value) const {
    value.store_wide(tap.probes + which * job_.tap_stride + (first_step_ - job_.first_step));
  }

  /// A backward step through an arc with a tap, from what its head draws to what its tail gives.
  /// Returns its losses.
  template <Pass P>
  RECONF_INLINE V through_tap(int at, const SweepTap& tap, const V& v2, const V& w, V& p, V& q,
                              V& drop, Extremes& extremes) const {
    const V r = row(tap, SweepTap::kR);
    const V x = row(tap, SweepTap::kX);
    const V at_head = v2 * row(tap, SweepTap::kHeadG);
    p = p + at_head;
    q = q - v2 * row(tap, SweepTap::kHeadB);
    probe(tap, SweepTap::kP, p);
    probe(tap, SweepTap::kQ, q);
    const V i2 = (p * p + q * q) * w;
    drop = p * r + q * x + i2 * (r * r + x * x) * static_cast<T>(0.5);
    if constexpr (P >= Pass::kLast) {
      SweepLimits limits = job_.limits[job_.visits[at].arc];
      limits.meters_end = limits.power_meters_end = limits.meters;
      check<P>(at, limits, {p, q, v2, w, i2}, extremes);
    }
    const V before = v2 + drop * 2;
    const V lost = i2 * r + before * row(tap, SweepTap::kTailG);
    p = p + lost;
    q = q + i2 * x - before * row(tap, SweepTap::kTailB);
    return lost + at_head;
  }

  [[nodiscard]] RECONF_INLINE V flat_w(int at, const V& w_root) const {
    return kGeneral ? V(static_cast<T>(job_.shunts[at].w_flat)) : w_root;
  }

  [[nodiscard]] RECONF_INLINE V reading(int k, const Flow& flow) const {
    const Meter& meter = job_.meters[k];
    return flow.i2 * meter.per_current2 + flow.v2 * meter.per_voltage2 + flow.p * meter.per_p +
           flow.q * meter.per_q;
  }

  /// The square of the highest loading.
  [[nodiscard]] RECONF_INLINE Single loading2(int at, const SweepLimits& limits,
                                              const Flow& flow) const {
    if constexpr (!kGeneral) return fold_max(flow.i2) * limits.per_limit2;
    const SweepShunt& shunt = job_.shunts[at];
    V most = flow.v2 * shunt.per_limit2;
    if (shunt.per_power2 > 0) most = max(most, flow.v2 * flow.v2 * shunt.per_power2);
    for (int k = limits.meters; k < limits.meters_end; ++k) most = max(most, reading(k, flow));
    for (int k = limits.meters_end; k < limits.power_meters_end; k += 2) {
      most = max(most, reading(k, flow) * reading(k + 1, flow));
    }
    return fold_max(most);
  }

  /// The same against the ratings, where meters are scaled.
  [[nodiscard]] Single rated_loading2(int at, const SweepLimits& limits, const Flow& flow) const {
    const SweepRatings::Hanging& hanging = job_.ratings.hanging[at];
    const double* scales = job_.ratings.meter_scales;
    V most = max(flow.v2 * hanging.per_limit2, flow.v2 * flow.v2 * hanging.per_power2);
    for (int k = limits.meters; k < limits.meters_end; ++k) {
      most = max(most, reading(k, flow) * scales[k]);
    }
    for (int k = limits.meters_end; k < limits.power_meters_end; k += 2) {
      most = max(most, reading(k, flow) * reading(k + 1, flow) * scales[k]);
    }
    return fold_max(most);
  }

  template <Pass P>
  RECONF_INLINE void check(int at, const SweepLimits& limits, const Flow& flow,
                           Extremes& so_far) const {
    const bool voltages = P == Pass::kPrecise || !voltages_safe;
    if (!voltages && !job_.rated) return;
    const Single loading = job_.rated ? loading2(at, limits, flow) : Single(0);
    Single excess = loading * limits.per_allowed2 - Single(1);
    if (voltages) {
      const Single w_low = fold_min(flow.w);
      const Single w_high = fold_max(flow.w);
      excess =
          max(excess, max(w_high * limits.v2_min - Single(1), Single(1) - w_low * limits.v2_max));
      if constexpr (P == Pass::kPrecise) {
        so_far.w_low = min(so_far.w_low, w_low);
        so_far.w_high = max(so_far.w_high, w_high);
        const bool scaled = kGeneral && job_.ratings.meter_scales != nullptr;
        so_far.loading2 = max(so_far.loading2, scaled ? rated_loading2(at, limits, flow) : loading);
      }
    }
    so_far.worst = max(so_far.worst, excess);
    so_far.violation = so_far.violation + max(excess, Single(0));
    if (P == Pass::kPrecise && job_.trace != nullptr) {
      double* cells = job_.trace + at * 3LL * job_.stride + first_step_;
      flow.p.store(cells);
      flow.q.store(cells + job_.stride);
      (V(1) / flow.w).store(cells + 2 * job_.stride);
    }
  }

  template <Pass P>
  void report(const Extremes& found, SweepResult& result) const {
    result.worst = V::kLarger(result.worst, greatest(found.worst));
    if (result.worst > 0) result.violation += greatest(found.violation);
    if (P != Pass::kPrecise || job_.size == 1) return;
    result.v2_low = V::kSmaller(result.v2_low, 1 / greatest(found.w_high));
    result.v2_high = V::kLarger(result.v2_high, 1 / least(found.w_low));
    result.loading2 = V::kLarger(result.loading2, greatest(found.loading2));
  }

  const SweepJob& job_;
  const SweepArc<T>* arcs_;
  const T* shapes_;
  int first_step_;
  V* cells_;
  V* stack_;
};

}  // namespace
}  // namespace reconf
