// The part of `PeakFlow` that counts load against spare capacity.

#include <algorithm>
#include <cmath>

#include "restore/peak_flow.hpp"
#include "support/square.hpp"

namespace reconf {
namespace {

// A load takes this many times its size of the spare capacity: it adds losses, and its drop in
// voltage raises the other currents.
constexpr double kWithSideEffects = 1.35;
// With shunts and taps, a branch may take this many times its capacity at 1 pu.
constexpr double kWithShuntsAndTaps = 1.08;
constexpr double kSureExcess = 0.002;

}  // namespace

bool PeakFlow::spend(std::size_t first) {
  Spent& own = spent(feeder_[backfed_[first]]);
  const int tail = rows_[backfed_[first]].parent;
  if (supply_[tail] == Supply::kHealthy || spare_[tail].stamp != stamp_) return false;
  double kva = own.kva;
  double drop = own.drop;
  double most_kva = kInfinity;
  double most_drop = own.most_drop;
  for (const int node : std::span(backfed_).subspan(first)) {
    const PeakRow& row = rows_[node];
    const SweepArc<double>& arc = arcs_[row.arc];
    const Spare& above = spare_[row.parent];
    Spare& spare = spare_[node];
    const double v2_min = limits_.band(node).v2_min;
    const double capacity = arcs_.capacity(row.arc) * std::min(above.v2 - drop, 1.0);
    spare = {std::min(above.most_kva, kva + capacity), above.v2 * arc.gain,
             above.z + Complex(arc.r, arc.x), stamp_};
    Complex load = row.load;
    if (tables_->general) {
      const SweepTables::Shunts& shunts = tables_->shunts[row.arc];
      load +=
          std::conj(shunts.head + shunts.tail) + varying_load(grid_->nodes[node], row.generates, 1);
    }
    kva += kWithSideEffects * std::sqrt(std::norm(load));
    drop += 2 * kWithSideEffects *
            std::max(spare.z.real() * load.real() + spare.z.imag() * load.imag(), 0.0);
    most_kva = std::min(most_kva, spare.most_kva);
    most_drop = std::min(most_drop, spare.v2 - v2_min);
  }
  if (!(kva <= most_kva && drop <= most_drop)) return false;
  own.kva = kva;
  own.drop = drop;
  own.most_drop = most_drop;
  return true;
}

void PeakFlow::note_spare_capacity(int feeder, std::size_t first) {
  Spent& own = spent(feeder);
  // What was added without being counted must still count on the other paths.
  for (const int node : std::span(backfed_).subspan(first)) {
    own.kva += kWithSideEffects * std::sqrt(std::norm(rows_[node].load));
  }
  // Figures that outlive the load that they were worked out with would promise too much.
  if (backtracking_ && entry_[backfed_[first]] != backfed_[first]) {
    for (const int node : std::span(backfed_).subspan(first)) spare_[node].stamp = 0;
    own.most_drop = own.drop + std::min(own.most_drop - own.drop,
                                        rows_[path_.front()].v2 - rows_[path_.front()].needed);
    return;
  }
  const PeakRow& root = rows_[path_.front()];
  own.most_drop = own.drop + root.v2 - root.needed;
  spare_[path_.front()] = {kInfinity, root.v2 + own.drop, {}, stamp_};
  for (const int node : std::span(path_).subspan(1)) {
    const PeakRow& row = rows_[node];
    const Spare& above = spare_[row.parent];
    const double unused = std::max(1 - std::sqrt(1 + row.excess), 1e-9);
    const double kva = unused * arcs_.capacity(row.arc) * std::min(row.v2, 1.0);
    spare_[node] = {std::min(above.most_kva, own.kva + kva), row.v2 + own.drop,
                    above.z + Complex(arcs_[row.arc].r, arcs_[row.arc].x), stamp_};
  }
}

void PeakFlow::find_bottlenecks(int feeder) {
  const auto nodes = layout_->feeder(feeder);
  // With those, more load can also mean less current.
  const bool unclear = tables_->varying || !healthy_[feeder].converged;
  bottlenecks_[nodes.front()] = {};
  for (const int node : nodes.subspan(1)) {
    const PeakRow& row = rows_[node];
    const Complex flow(row.p, row.q);
    const double size = std::sqrt(std::norm(flow));
    const double limit =
        arcs_.capacity(row.arc) * std::sqrt(std::max(row.v2, tables_->general ? 1.0 : 0.0));
    const double kva = std::max(limit, size) * (tables_->general ? kWithShuntsAndTaps : 1);
    const Bottleneck& above = bottlenecks_[row.parent];
    const bool binds = !unclear && row.p >= 0 && kva - size < above.spare_kva;
    bottlenecks_[node] = binds ? Bottleneck{flow, kva, kva - size} : above;
  }
}

bool PeakFlow::overloads_host(int node) const {
  if (feeder_[node] == layout_->feeder_of(zone_.top)) return false;  // which has lost load
  const Bottleneck& tightest = bottlenecks_[rows_[entry_[node]].parent];
  const Complex added = drawn_[entry_[node]];
  // Charging currents, which are not counted, may cancel reactive power.
  const double q = tables_->general ? 0 : tightest.flow.imag() + added.imag();
  return added.real() >= 0 && added.imag() >= 0 &&
         square(tightest.flow.real() + added.real()) + square(std::max(q, 0.0)) >
             square(tightest.kva) * (1 + kSureExcess);
}

}  // namespace reconf
