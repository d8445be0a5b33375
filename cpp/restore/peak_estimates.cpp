// The part of `PeakFlow` that sweeps only the paths that have changed.

#include <algorithm>
#include <cmath>

#include "grid/parallel.hpp"
#include "restore/peak_flow.hpp"

namespace reconf {
namespace {

constexpr double kRefreshWork = 14;  // nominal nanoseconds for a node
constexpr int kMostPasses = 6;
constexpr double kRecovery =
    1.05;  // a rise of v2 that shows an overload to have just been taken back
// An estimate leaves the flows beside its paths as they were. They change by their losses' and
// shunts' share of the change in v2. So it is wrong by far less than this share of that change,
// and a voltage by several times less again.
constexpr double kErrorShare = 0.3, kVoltageErrorDivisor = 3, kLeastMargin = 0.002;

}  // namespace

PeakFlow::Host& PeakFlow::host(int feeder) {
  Host& own = hosts_[feeder];
  if (own.stamp == stamp_) return own;
  own.stale.clear();
  own.spent = {};
  own.clearly_holds = false;
  own.stamp = stamp_;
  // The faulted feeder has lost load, which matters only once it is to take some back.
  if (feeder == layout_->feeder_of(zone_.top)) own.stale.push_back(before_[zone_.top].parent);
  return own;
}

void PeakFlow::make_stale(int node) {
  Host& own = host(feeder_[node]);
  if (own.stale.empty() || own.stale.back() != node) own.stale.push_back(node);
  own.clearly_holds = false;
}

inline bool PeakFlow::feeds(int arc) const {
  return rows_[grid_->graph.head(arc)].arc == arc && live(grid_->graph.head(arc));
}

void PeakFlow::gather_shunts(int node) {
  if (!tables_->general) return;
  PeakRow& row = rows_[node];
  row.shunt = row.arc < 0 ? 0.0 : tables_->shunts[row.arc].head;
  const int faulted = zone_.with_edge && zone_.lost < 0 ? layout_->feeding_arc(zone_.top) / 2 : -1;
  for (const int arc : grid_->graph.arcs_from(node)) {
    if ((arc ^ 1) == row.arc || arc / 2 == faulted) continue;
    if (feeds(arc)) {
      row.shunt += tables_->shunts[arc].tail;
    } else if (layout_->turned(arc / 2)) {
      const Member& line = grid_->edges[arc / 2].members.front();
      if (layout_->hangs(line, arc)) row.shunt += hanging_admittance(line.branch, arc % 2);
    } else if (!layout_->closed(arc / 2)) {
      row.shunt += tables_->shunts[arc].hanging;
    } else {  // opened for the restoration, at each end where that is possible
      for (const Member& member : grid_->edges[arc / 2].members) {
        if ((member.device(arc % 2) & zone_.stage) != 0) continue;
        row.shunt += hanging_admittance(member.branch, member.own(arc % 2));
      }
    }
  }
}

void PeakFlow::refresh(int node) {
  PeakRow& row = rows_[node];
  double p = row.load.real() + row.shunt.real() * row.v2;
  double q = row.load.imag() - row.shunt.imag() * row.v2;
  if (tables_->varying) [[unlikely]] {
    const Complex more = varying_load(grid_->nodes[node], row.generates, row.v2);
    p += more.real();
    q += more.imag() - (row.generates ? regulated_before_[node] : 0);
  }
  double needed = row.arc < 0 ? 0 : limits_.band(node).v2_min;
  const double per_v2 = 1 / row.v2;  // apart, since it does not wait for the children
  for (const int out : grid_->graph.arcs_from(node)) {
    if (!feeds(out)) continue;
    const PeakRow& child = rows_[grid_->graph.head(out)];
    p += child.sent_p;
    q += child.sent_q;
    needed = std::max(needed, child.needed);
  }
  row.p = p;
  row.q = q;
  row.needed = needed;
  if (row.arc < 0) return;
  const SweepArc<double>& arc = arcs_[row.arc];
  const double s2 = p * p + q * q;
  row.sent_p = p + s2 * (arc.r * per_v2);
  row.sent_q = q + s2 * (arc.x * per_v2);
  row.drop = voltage_drop(arc, p, q, s2 * per_v2);
  row.needed = arc.gain == 1 ? needed + row.drop : (needed + row.drop) / arc.gain;
}

inline void PeakFlow::step_down(int node, Estimate& found) {
  constexpr double kMinV2 = 0.1;  // keeps the estimate of a hopeless load finite
  PeakRow& row = rows_[node];
  double v2 = rows_[row.parent].v2 * arcs_[row.arc].gain - row.drop;
  v2 = v2 > kMinV2 ? v2 : kMinV2;
  found.change = std::max(found.change, std::abs(v2 - row.v2));
  found.recovering = found.recovering || v2 > kRecovery * row.v2;
  row.v2 = v2;
  row.excess = limits_.current_excess(row.arc, arcs_.loading2(row.arc, row.p, row.q, v2));
  found.current = std::max(found.current, row.excess);
}

[[gnu::flatten]] PeakFlow::Estimate PeakFlow::estimate(int feeder) {
  // Each way up ends at an earlier one, so every node comes after its parent.
  std::vector<int>& stale = host(feeder).stale;
  path_.clear();
  for (int node : stale) {
    if (!live(node) || feeder_[node] != feeder) continue;
    gather_shunts(node);
    const auto first = std::ssize(path_);
    for (; node >= 0 && on_path_[node] == 0; node = rows_[node].parent) {
      on_path_[node] = 1;
      changing(node);
      path_.push_back(node);
    }
    std::reverse(path_.begin() + first, path_.end());
  }
  stale.clear();
  for (const int node : path_) on_path_[node] = 0;

  Estimate found;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    for (std::size_t at = path_.size(); at-- > 0;) refresh(path_[at]);
    const PeakRow& root = rows_[path_.front()];
    found = {-1, root.needed / root.v2 - 1, 0};
    for (const int node : std::span(path_).subspan(1)) step_down(node, found);
    work_ += kRefreshWork * static_cast<double>(path_.size());
    if (!found.recovering && !(std::abs(found.worst()) < kErrorShare * found.change)) break;
  }
  return found;
}

bool PeakFlow::is_clear(int feeder, const Estimate& found) {
  const Healthy& healthy = healthy_[feeder];
  const bool unfollowed = tables_->tapped || tables_->varying;
  if (!healthy.converged || (unfollowed && proof_ == Proof::kSafe)) return false;
  double fall = 0;
  double rise = 0;
  double overvoltage = -1;
  for (const int node : std::span(path_).subspan(1)) {
    const double v2 = rows_[node].v2;
    if (supply_[node] == Supply::kHealthy) {
      const double change = v2 / before_[node].v2 - 1;
      fall = std::max(fall, -change);
      rise = std::max(rise, change);
    } else {
      overvoltage = std::max(overvoltage, v2 / limits_.band(node).v2_max - 1);
    }
  }
  // Beside the paths, voltages and currents change about as much as the voltage on them.
  const double voltage = std::max({found.voltage, overvoltage, healthy.overvoltage + 1.5 * rise});
  const double current = std::max(found.current, healthy.current + 1.5 * fall);
  const double margin = kLeastMargin + kErrorShare * (found.change + std::max(fall, rise));
  const double worst = std::max(current, kVoltageErrorDivisor * voltage);
  if (worst < -margin && !unfollowed) return true;
  if (proof_ == Proof::kSafe || !(worst < 0)) return false;
  had_margin_ = false;
  return in_doubt_ = true;
}

bool PeakFlow::holds(int node) {
  const int feeder = feeder_[node];
  if (proof_ == Proof::kNone || host(feeder).clearly_holds) return true;
  if (proof_ == Proof::kSafe && (tables_->tapped || tables_->varying)) {
    for (const int each : host(feeder).stale) {
      if (live(each)) gather_shunts(each);
    }
    return confirm(node);
  }
  if (feeder == layout_->feeder_of(zone_.top)) make_stale(before_[zone_.top].parent);
  for (const int each : backfed_) {
    if (feeder_[each] == feeder) make_stale(each);
  }
  return is_clear(feeder, estimate(feeder)) || confirm(node);
}

}  // namespace reconf
