#include "restore/peak_flow.hpp"

#include <algorithm>
#include <cmath>

#include "grid/parallel.hpp"

namespace reconf {
namespace {

constexpr double kRefreshWork = 14;  // nominal nanoseconds for a node
// Estimates keep the taps where they were. No controller's range makes up for more than this.
constexpr double kExcessThatTapsMayCure = 0.5;

}  // namespace

PeakFlow::PeakFlow(const Model& model, const Layout& layout)
    : grid_(&model.grid),
      tables_(&model.sweep),
      layout_(&layout),
      before_(grid_->nodes.size()),
      rows_(before_),
      regulated_before_(tables_->varying ? rows_.size() : 0),
      solved_as_(grid_->roots.size()),
      converged_(grid_->roots.size()),
      supply_(rows_.size()),
      feeder_(rows_.size()),
      changed_(rows_.size()),
      arcs_(model),
      limits_(model.grid),
      sweep_(model, limits_, rows_, arcs_) {}

// ---- Before the fault

void PeakFlow::forget_changed_feeders() {
  isolate({});
  for (int node = 0; node < std::ssize(rows_); ++node) {
    const int feeder = feeder_[node] = layout_->feeder_of(node);
    supply_[node] = feeder < 0 ? Supply::kDead : Supply::kHealthy;
    if (feeder >= 0 && solved_as_[feeder] == layout_->key(feeder)) continue;
    if (feeder >= 0) solved_as_[feeder] = 0;
    before_[node] = rows_[node] = {};
    limits_.reset(node);
    if (!tables_->tapped) continue;
    for (const int arc : grid_->graph.arcs_from(node)) {
      if (grid_->edges[arc / 2].taps) arcs_.set(arc, 0, -1);
    }
  }
  work_ += PeakSweep::kWorkPerPass * static_cast<double>(rows_.size());
}

void PeakFlow::solve_before_fault(int feeder) {
  if (solved_as_[feeder] != 0) return;
  solved_as_[feeder] = layout_->key(feeder);
  const auto nodes = layout_->feeder(feeder);
  for (const int node : nodes) {
    PeakRow& row = rows_[node];
    row.arc = layout_->feeding_arc(node);
    row.parent = row.arc < 0 ? -1 : grid_->graph.tail(row.arc);
    row.load = grid_->nodes[node].peak_load.parts[0] + grid_->nodes[node].peak_generation.parts[0];
    row.generates = true;
    row.v2 = row.arc < 0 ? std::pow(grid_->nodes[node].source, 2)
                         : rows_[row.parent].v2 * arcs_[row.arc].gain;
  }
  for (const int node : nodes) gather_shunts(node);
  converged_[feeder] = sweep_.solve(nodes, true) < kInfinity;
  if (converged_[feeder]) {
    sweep_.control().sum_by_place([&](int node) -> double& { return regulated_before_[node]; });
    for (const int node : nodes.subspan(1)) {
      const PeakSweep::Cell& cell = sweep_.cell(node);
      PeakRow& row = rows_[node];
      row.v2 = cell.v2;
      limits_.widen(row.arc, arcs_.loading2(row.arc, cell.p, cell.q, cell.v2), cell.v2);
    }
  } else {
    sweep_.put_taps_back();
    for (const auto& member : sweep_.control().members) regulated_before_[member.place] = 0;
  }
  for (std::size_t at = nodes.size(); at-- > 0;) {
    refresh(nodes[at]);
    before_[nodes[at]] = rows_[nodes[at]];
  }
}

// ---- Changes

void PeakFlow::changing(int node) {
  if (changed_[node] == 0) changed_nodes_.push_back(node);
  changed_[node] = 1;
}

void PeakFlow::isolate(const Zone& zone) {
  if (zone_.lost >= 0) {
    const int arc = before_[zone_.top].arc;
    arcs_.set(arc, arcs_.setting(arc).offset, -1);
  }
  zone_ = {};
  clear();
  for (const int node : interrupted_) {
    supply_[node] = Supply::kHealthy;
    feeder_[node] = layout_->feeder_of(node);
  }
  interrupted_.clear();
  if (zone.top < 0) return;

  solve_before_fault(layout_->feeder_of(zone.top));
  zone_ = zone;
  const auto nodes = layout_->subtree(zone.top);
  interrupted_.assign(nodes.begin(), nodes.end());
  if (zone.lost >= 0) {  // all is dead, until the other units feed it again
    const int arc = rows_[zone.top].arc;
    arcs_.set(arc, arcs_.setting(arc).offset, zone.lost);
    for (const int node : nodes) supply_[node] = Supply::kDead;
    return;
  }
  for (const int node : nodes) {
    const int arc = rows_[node].arc;
    const bool isolated =
        node == zone.top
            ? !zone.with_edge || (grid_->edges[arc / 2].device[1 - arc % 2] & zone.stage) == 0
            : supply_[rows_[node].parent] == Supply::kIsolated &&
                  !layout_->can_operate(arc / 2, zone.stage);
    supply_[node] = isolated ? Supply::kIsolated : Supply::kDead;
  }
  work_ += PeakSweep::kWorkPerPass * static_cast<double>(nodes.size());
}

PeakFlow::Survivors PeakFlow::without_unit(const Zone& zone, bool described) {
  isolate(zone);
  const int feeder = layout_->feeder_of(zone.top);
  const int arc = rows_[zone.top].arc;
  if (!converged_[feeder]) return {};
  const auto nodes = layout_->feeder(feeder);
  const double excess = sweep_.solve(nodes, described);
  Survivors found{kInfinity, false, {}, excess <= EmergencyLimits::kTolerance};
  if (excess < kInfinity) {
    const PeakSweep::Cell& cell = sweep_.cell(zone.top);
    const auto loading2 = arcs_.bank(arc)->loading2(arcs_.setting(arc), {cell.p, cell.q, cell.v2});
    found.loading = std::sqrt(loading2.rated);
    found.feed_in = before_[zone.top].p < 0;
  }
  sweep_.put_taps_back();
  if (described && !found.carry_all) {
    found.breach = sweep_.worst_breach(nodes, zone.top);
    sweep_.put_taps_back();
  }
  return found;
}

void PeakFlow::clear() {
  for (const int node : backfed_) supply_[node] = Supply::kDead;
  backfed_.clear();
  for (const int node : changed_nodes_) {
    rows_[node] = before_[node];
    changed_[node] = 0;
  }
  changed_nodes_.clear();
  estimates_ready_ = false;
}

void PeakFlow::feed(int arc) {
  const int host = grid_->graph.tail(arc);
  const int node = grid_->graph.head(arc);
  solve_before_fault(feeder_[host]);
  // The faulted feeder has lost load, which matters only once it is to take some back.
  if (!estimates_ready_ && feeder_[host] == layout_->feeder_of(zone_.top)) {
    const int above = before_[zone_.top].parent;
    gather_shunts(above);
    refresh_path(above);
    estimates_ready_ = true;
  }
  changing(node);
  rows_[node] = {arc, host, grid_->nodes[node].peak_load.parts[0], 0,
                 rows_[host].v2 * arcs_[arc].gain};
  // What the other units go on feeding, as before, is never interrupted.
  if (zone_.lost >= 0 && arc == before_[node].arc && rows_[host].generates) {
    rows_[node].load = before_[node].load;
    rows_[node].generates = true;
  }
  supply_[node] = Supply::kBackfed;
  feeder_[node] = feeder_[host];
  backfed_.push_back(node);
}

double PeakFlow::refresh_backfed(std::size_t first) {
  const auto added = std::span(backfed_).subspan(first);
  for (std::size_t at = added.size(); at-- > 0;) {
    gather_shunts(added[at]);
    refresh(added[at]);
  }
  work_ += kRefreshWork * static_cast<double>(added.size());
  double worst = -1;
  for (const int node : added) {
    const int host = rows_[node].parent;
    if (node == added.front() || supply_[host] == Supply::kHealthy) {
      gather_shunts(host);
      worst = std::max(worst, refresh_path(host));
    }
    worst = std::max(worst, step_down(node));
  }
  return worst;
}

double PeakFlow::attach(int arc, bool to_devices) {
  const Graph& graph = grid_->graph;
  const std::size_t first = backfed_.size();
  feed(arc);
  for (std::size_t next = first; next < backfed_.size(); ++next) {
    for (const int onward : graph.arcs_from(backfed_[next])) {
      if (supply_[graph.head(onward)] != Supply::kDead || !layout_->closed(onward / 2)) continue;
      if (!to_devices || !layout_->can_operate(onward / 2, zone_.stage)) feed(onward);
    }
  }
  const double excess = refresh_backfed(first);
  // Regulators and taps may do more than they did before the fault, which only the full sweep
  // knows.
  const bool may_fit = excess > EmergencyLimits::kTolerance &&
                       (tables_->regulated || (tables_->tapped && excess < kExcessThatTapsMayCure));
  return may_fit && confirm(graph.head(arc)) ? 0 : excess;
}

bool PeakFlow::replace_backfeed(const std::vector<int>& arcs) {
  clear();
  for (const int arc : arcs) {
    if (!live(grid_->graph.tail(arc)) || supply_[grid_->graph.head(arc)] != Supply::kDead)
      return false;
    feed(arc);
  }
  refresh_backfed(0);
  return true;
}

void PeakFlow::detach(int node) {
  const int host = rows_[node].parent;
  supply_[node] = Supply::kDead;
  const auto first = std::find(backfed_.rbegin(), backfed_.rend(), node).base() - 1;
  const auto cut_off = [&](int each) {
    if (!live(rows_[each].parent)) supply_[each] = Supply::kDead;
    return supply_[each] == Supply::kDead;
  };
  backfed_.erase(std::remove_if(first, backfed_.end(), cut_off), backfed_.end());
  gather_shunts(host);
  refresh_path(host);
}

// ---- Estimates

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

inline void PeakFlow::refresh(int node) {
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

inline double PeakFlow::step_down(int node) {
  constexpr double kMinV2 = 0.1;  // keeps the estimate of a hopeless load finite
  PeakRow& row = rows_[node];
  const double v2 = rows_[row.parent].v2 * arcs_[row.arc].gain - row.drop;
  row.v2 = v2 > kMinV2 ? v2 : kMinV2;
  return limits_.current_excess(row.arc, arcs_.loading2(row.arc, row.p, row.q, row.v2));
}

double PeakFlow::refresh_path(int node) {
  path_.clear();
  for (; node >= 0; node = rows_[node].parent) {
    changing(node);
    refresh(node);
    path_.push_back(node);
  }
  work_ += kRefreshWork * static_cast<double>(path_.size());
  double worst = rows_[path_.back()].needed / rows_[path_.back()].v2 - 1;
  for (std::size_t at = path_.size() - 1; at-- > 0;) worst = std::max(worst, step_down(path_[at]));
  return worst;
}

// ---- The full sweep

std::span<const int> PeakFlow::live_nodes(int feeder) {
  listed_.clear();
  for (const int node : layout_->feeder(feeder)) {
    if (supply_[node] == Supply::kHealthy) listed_.push_back(node);
  }
  for (const int node : backfed_) {
    if (feeder_[node] == feeder) listed_.push_back(node);
  }
  return listed_;
}

bool PeakFlow::confirm(int node) {
  const double excess = sweep_.solve(live_nodes(feeder_[node]), false);
  sweep_.put_taps_back();
  return excess <= EmergencyLimits::kTolerance;
}

std::optional<Breach> PeakFlow::breach_before_zone() {
  const int above = before_[zone_.top].parent;
  if (above < 0 || !converged_[feeder_[above]]) return std::nullopt;
  changing(above);
  gather_shunts(above);
  return confirm(above) ? std::nullopt : std::optional(worst_breach(above));
}

Breach PeakFlow::worst_breach(int node) {
  const Breach worst = sweep_.worst_breach(live_nodes(feeder_[node]), node);
  sweep_.put_taps_back();
  return worst;
}

}  // namespace reconf
