// Backward-forward sweep of one feeder by power summation, with time steps in the vector lanes.
//
// A radial network needs no angles. With P + jQ the series flow arriving at a node, v2 its squared
// voltage, w = 1 / v2, and r + jx the impedance that feeds it:
//
//   backward   P + jQ = load + what the children draw         i2 = (P^2 + Q^2) w
//              P' = P + r i2,  Q' = Q + x i2                  drop = r (P + P') + x (Q + Q')
//   forward    v2 = gain * v2 of the parent - drop            w improved by one Newton step
//
// Voltages act on flows only through the losses, so each round gains about three digits. The
// Newton residual e = 1 - v2 w is the relative change of v2, and the losses r i2 are no more wrong
// than w is. So the largest e of two rounds predicts the error of the losses, and the sweep stops
// on that. Every sweep starts flat: nothing is carried from one to the next.
//
// Steps go in blocks of three vectors, which hides the latency along a chain of nodes and keeps
// the working set in the cache however long the profiles are.

#include "evaluate/sweep_kernel.hpp"

#include "evaluate/lanes.hpp"

namespace reconf {
namespace {

constexpr int kMostRounds = 300;
constexpr double kLossError = 5e-8;
constexpr double kLossErrorWithShunts = 5e-10;  // compensated flows magnify a voltage error
constexpr double kVoltageError = 1e-6;          // for steps that hardly count in the losses
constexpr double kPreciseError = 1e-13;
constexpr double kHuge = 1e300;

template <class V, bool General>
class Sweep {
 public:
  Sweep(const SweepJob& job, int first_step)
      : job_(job),
        first_step_(first_step),
        shapes_(job.shapes + first_step),
        cells_(reinterpret_cast<Cell*>(job.scratch)),
        stack_(reinterpret_cast<V*>(cells_ + job.size)) {}

  /// Adds this block of steps to the result.
  bool run(SweepResult& result) {
    const V hours = V::load(job_.hours + first_step_);
    const V weight = backward<Pass::kFirst>(result) * hours;
    const double allowed = sum(weight) * (General ? kLossErrorWithShunts : kLossError);
    V change = forward<true>();
    for (int round = 2; round <= kMostRounds; ++round) {
      backward<Pass::kMiddle>(result);
      const V before = change;
      change = forward<false>();
      const double largest = greatest(change);
      if (!(sum(change) < kHuge)) return false;
      // The changes still to come, as a geometric series.
      const V error = change * change / max(before - change, V(1e-14));
      const bool done =
          job_.precise ? greatest(error) < kPreciseError || largest < 1e-14
                       : sum(error * weight) <= allowed + 1e-300 && greatest(error) < kVoltageError;
      if (!done) continue;
      const V losses =
          job_.precise ? backward<Pass::kPrecise>(result) : backward<Pass::kLast>(result);
      result.losses += sum(losses * hours);
      return sum(losses) < kHuge;
    }
    return false;
  }

 private:
  enum class Pass : char { kFirst, kMiddle, kLast, kPrecise };
  using Lane = typename V::Lane;

  struct PlainCell {
    V drop, w;
  };
  struct GeneralCell {
    V drop, w, v2;
  };
  using Cell = Either<General, GeneralCell, PlainCell>;

  /// Running extremes of the last pass, a vector wide.
  struct Limits {
    Lane worst = Lane{} - 1, violation{}, w_low = Lane{} + kHuge, w_high{}, loading2{};
  };

  [[nodiscard]] double flat_v2(int position) const {
    return General ? job_.shunts[position].v2_flat : job_.v2_root;
  }

  RECONF_INLINE void add_load(const SweepLoad& load, V& p, V& q) const {
    p = p + V::load(shapes_ + load.p_shape) * load.p;
    q = q + V::load(shapes_ + load.q_shape) * load.q;
  }

  /// Returns the losses at each step, except in middle passes.
  template <Pass P>
  V backward(SweepResult& result) {
    const Visit* const visits = job_.visits;
    const SweepArc* const arcs = job_.arcs;
    Cell* const cells = cells_;
    V* stack = stack_;
    const double w_root = 1 / job_.v2_root;
    V p(0);
    V q(0);
    V losses(0);
    Limits limits;
    for (int at = job_.size - 1; at > 0; --at) {
      const Visit visit = visits[at];
      const SweepArc& arc = arcs[visit.arc];
      if (visit.leaf) {
        *stack++ = p;
        *stack++ = q;
        p = q = V(0);
      }
      add_load(arc.load, p, q);
      for (int k = arc.more_loads; k < arc.more_loads_end; ++k) add_load(job_.loads[k], p, q);
      V v2(0);
      if constexpr (General) {
        const SweepShunt& shunt = job_.shunts[at];
        v2 = P == Pass::kFirst ? V(shunt.v2_flat) : cells[at].v2;
        p = p + v2 * shunt.g;
        q = q - v2 * shunt.b;
        if constexpr (P != Pass::kMiddle) losses = losses + v2 * shunt.loss;
      }
      const V w = P == Pass::kFirst ? V(General ? 1 / flat_v2(at) : w_root) : cells[at].w;
      const V i2 = (p * p + q * q) * w;
      if constexpr (P != Pass::kMiddle) losses = losses + i2 * arc.r;
      if constexpr (P >= Pass::kLast) check<P>(at, arc, {p, q, v2, w, i2}, limits);
      const V p_sent = p + i2 * arc.r;
      const V q_sent = q + i2 * arc.x;
      if constexpr (P < Pass::kLast) cells[at].drop = (p + p_sent) * arc.r + (q + q_sent) * arc.x;
      p = p_sent;
      q = q_sent;
      if (visit.sibling) {
        q = q + *--stack;
        p = p + *--stack;
      }
    }
    if constexpr (General) losses = losses + V(job_.shunts[0].loss * job_.v2_root);
    if constexpr (P >= Pass::kLast) report(limits, result);
    return losses;
  }

  struct Flow {
    const V &p, &q, &v2, &w, &i2;
  };

  template <Pass P>
  RECONF_INLINE void check(int at, const SweepArc& arc, const Flow& flow, Limits& limits) const {
    Lane loading2;
    if constexpr (General) {
      V most = flow.v2 * job_.shunts[at].per_limit2;
      for (int k = arc.meters; k < arc.meters_end; ++k) {
        const Meter& meter = job_.meters[k];
        most = max(most, flow.i2 * meter.per_current2 + flow.v2 * meter.per_voltage2 +
                             flow.p * meter.per_p + flow.q * meter.per_q);
      }
      loading2 = most.fold_max();
    } else {
      loading2 = flow.i2.fold_max() * arc.per_limit2;
    }
    const Lane w_low = flow.w.fold_min();
    const Lane w_high = flow.w.fold_max();
    const Lane excess = larger(larger(w_high * arc.v2_min, loading2) - 1, 1 - w_low * arc.v2_max);
    limits.worst = larger(limits.worst, excess);
    limits.violation += larger(excess, Lane{});
    if constexpr (P == Pass::kPrecise) {
      limits.w_low = smaller(limits.w_low, w_low);
      limits.w_high = larger(limits.w_high, w_high);
      limits.loading2 = larger(limits.loading2, loading2);
      if (job_.trace == nullptr) return;
      double* row = job_.trace + at * 3LL * job_.stride + first_step_;
      flow.p.store(row);
      flow.q.store(row + job_.stride);
      (V(1) / flow.w).store(row + 2 * job_.stride);
    }
  }

  void report(const Limits& limits, SweepResult& result) const {
    result.worst = larger(result.worst, greatest_lane(limits.worst));
    result.violation += greatest_lane(limits.violation);
    if (!job_.precise || job_.size == 1) return;
    result.v2_low = smaller(result.v2_low, 1 / greatest_lane(limits.w_high));
    result.v2_high = larger(result.v2_high, -1 / greatest_lane(-limits.w_low));
    result.loading2 = larger(result.loading2, greatest_lane(limits.loading2));
  }

  /// Returns the largest relative change of a squared voltage at each step.
  template <bool First>
  V forward() {
    const Visit* const visits = job_.visits;
    Cell* const cells = cells_;
    V* stack = stack_;
    const double w_root = 1 / job_.v2_root;
    V v2(job_.v2_root);
    V change(0);
    *stack++ = v2;  // for the last leaf to take
    for (int at = 1, size = job_.size; at < size; ++at) {
      const Visit visit = visits[at];
      Cell& cell = cells[at];
      if (visit.sibling) *stack++ = v2;
      if constexpr (General) {
        cell.v2 = v2 = v2 * job_.arcs[visit.arc].gain - cell.drop;
      } else {
        v2 = v2 - cell.drop;
      }
      const V w = First ? V(General ? 1 / flat_v2(at) : w_root) : cell.w;
      const V e = V(1) - v2 * w;
      const V improved = w + w * e;
      // The flat start is far off: two more terms of 1 / (1 - e) match the sweep's own accuracy.
      cell.w = First ? improved + improved * (e * e) : improved;
      change = max_magnitude(change, e);
      if (visit.leaf) v2 = *--stack;
    }
    return change;
  }

  const SweepJob& job_;
  int first_step_;
  const double* shapes_;
  Cell* cells_;
  V* stack_;
};

template <bool General>
bool sweep_blocks(const SweepJob& job, SweepResult& result) {
  if (job.steps == 1) return Sweep<Block<1, 1>, General>(job, 0).run(result);
  constexpr int kLanes = RECONF_LANES;
  int step = 0;
  for (; job.steps - step > 2 * kLanes; step += 3 * kLanes) {
    if (!Sweep<Block<kLanes, 3>, General>(job, step).run(result)) return false;
  }
  if (job.steps - step > kLanes) return Sweep<Block<kLanes, 2>, General>(job, step).run(result);
  return job.steps <= step || Sweep<Block<kLanes, 1>, General>(job, step).run(result);
}

}  // namespace

SweepResult RECONF_KERNEL(const SweepJob& job) {
  SweepResult result{false, 0, -1, 0, job.v2_root, job.v2_root, 0};
  result.converged =
      job.shunts != nullptr ? sweep_blocks<true>(job, result) : sweep_blocks<false>(job, result);
  return result;
}

}  // namespace reconf
