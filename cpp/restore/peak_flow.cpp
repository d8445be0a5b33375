#include "restore/peak_flow.hpp"

#include <algorithm>
#include <cmath>

#include "evaluate/terminals.hpp"
#include "grid/parallel.hpp"

namespace reconf {
namespace {

constexpr int kMostSweeps = 300;        // as in the kernel
constexpr double kSettled = 1e-12;      // a relative change of v2 that is mere rounding
constexpr double kErrorPerChange = 10;  // what is still to come, unless a feeder is near collapse
constexpr double kSweepWork = 5, kRefreshWork = 14;  // nominal nanoseconds for a node

double voltage_drop(const SweepArc<double>& arc, double p, double q, double i2) {
  return 2 * (arc.r * p + arc.x * q + arc.half_z2 * i2);
}

}  // namespace

PeakFlow::PeakFlow(const Model& model, const Layout& layout)
    : grid_(&model.grid),
      tables_(&model.sweep),
      layout_(&layout),
      before_(grid_->nodes.size()),
      rows_(before_),
      cells_(rows_.size()),
      regulated_before_(tables_->varying ? rows_.size() : 0),
      allowed_(rows_.size()),
      per_allowed2_(grid_->edges.size()),
      solved_as_(grid_->roots.size()),
      converged_(grid_->roots.size()),
      supply_(rows_.size()),
      feeder_(rows_.size()),
      changed_(rows_.size()) {}

// ---- Before the fault

void PeakFlow::forget_changed_feeders() {
  isolate({});
  const Restoration& limits = grid_->restoration;
  for (int node = 0; node < std::ssize(rows_); ++node) {
    const int feeder = feeder_[node] = layout_->feeder_of(node);
    supply_[node] = feeder < 0 ? Supply::kDead : Supply::kHealthy;
    if (feeder >= 0 && solved_as_[feeder] == layout_->key(feeder)) continue;
    if (feeder >= 0) solved_as_[feeder] = 0;
    before_[node] = rows_[node] = {};
    const double v_min = limits.emergency_v_min.value_or(grid_->nodes[node].v_min);
    allowed_[node] = {v_min * v_min, std::pow(std::min(grid_->nodes[node].v_max, 1e6), 2)};
    for (const int arc : grid_->graph.arcs_from(node)) {
      per_allowed2_[arc / 2] = 1 / (limits.emergency_loading * limits.emergency_loading);
    }
  }
  work_ += kSweepWork * static_cast<double>(rows_.size());
}

void PeakFlow::solve_before_fault(int feeder) {
  if (solved_as_[feeder] != 0) return;
  solved_as_[feeder] = layout_->key(feeder);
  const auto nodes = layout_->feeder(feeder);
  for (const int node : nodes) {
    Row& row = rows_[node];
    row.arc = layout_->feeding_arc(node);
    row.parent = row.arc < 0 ? -1 : grid_->graph.tail(row.arc);
    row.load = grid_->nodes[node].peak_load.parts[0] + grid_->nodes[node].peak_generation.parts[0];
    row.v2 = row.arc < 0 ? std::pow(grid_->nodes[node].source, 2)
                         : rows_[row.parent].v2 * tables_->arcs[row.arc].gain;
  }
  for (const int node : nodes) gather_shunts(node);
  listed_.assign(nodes.begin(), nodes.end());
  converged_[feeder] = sweep(true) < kInfinity;
  for (const auto& member : control_.members) regulated_before_[member.place] = 0;
  if (converged_[feeder]) {
    for (std::size_t k = 0; k < control_.members.size(); ++k) {
      regulated_before_[control_.members[k].place] += *control_.q(k);
    }
    for (const int node : nodes.subspan(1)) {
      const Cell& cell = cells_[node];
      rows_[node].v2 = cell.v2;
      allowed_[node] = {std::min(allowed_[node].v2_min, cell.v2),
                        std::max(allowed_[node].v2_max, cell.v2)};
      double& per_allowed2 = per_allowed2_[rows_[node].arc / 2];
      const double loading = loading2(rows_[node].arc, cell.p, cell.q, cell.v2);
      if (loading * per_allowed2 > 1) per_allowed2 = 1 / loading;
    }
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
  for (const int node : nodes) {
    const int arc = rows_[node].arc;
    const bool isolated =
        node == zone.top
            ? !zone.with_edge || (grid_->edges[arc / 2].device[1 - arc % 2] & zone.stage) == 0
            : supply_[rows_[node].parent] == Supply::kIsolated &&
                  !layout_->can_operate(arc / 2, zone.stage);
    supply_[node] = isolated ? Supply::kIsolated : Supply::kDead;
  }
  work_ += kSweepWork * static_cast<double>(nodes.size());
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
                 rows_[host].v2 * tables_->arcs[arc].gain};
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
  // Regulators may do more than they did before the fault, which only the full sweep knows.
  return tables_->regulated && excess > kTolerance && confirm(graph.head(arc)) ? 0 : excess;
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
  Row& row = rows_[node];
  row.shunt = row.arc < 0 ? 0.0 : tables_->shunts[row.arc].head;
  const int faulted = zone_.with_edge ? layout_->feeding_arc(zone_.top) / 2 : -1;
  for (const int arc : grid_->graph.arcs_from(node)) {
    if ((arc ^ 1) == row.arc || arc / 2 == faulted) continue;
    if (feeds(arc)) {
      row.shunt += tables_->shunts[arc].tail;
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

Complex PeakFlow::varying_load(int node, double v2) const {
  const Node& own = grid_->nodes[node];
  const bool generates = supply_[node] == Supply::kHealthy;
  return own.peak_load.varying(v2) + (generates ? own.peak_generation.varying(v2) : 0.0);
}

inline void PeakFlow::refresh(int node) {
  Row& row = rows_[node];
  double p = row.load.real() + row.shunt.real() * row.v2;
  double q = row.load.imag() - row.shunt.imag() * row.v2;
  if (tables_->varying) [[unlikely]] {
    const Complex more = varying_load(node, row.v2);
    p += more.real();
    q += more.imag() - (supply_[node] == Supply::kHealthy ? regulated_before_[node] : 0);
  }
  double needed = row.arc < 0 ? 0 : allowed_[node].v2_min;
  const double per_v2 = 1 / row.v2;  // apart, since it does not wait for the children
  for (const int out : grid_->graph.arcs_from(node)) {
    if (!feeds(out)) continue;
    const Row& child = rows_[grid_->graph.head(out)];
    p += child.sent_p;
    q += child.sent_q;
    needed = std::max(needed, child.needed);
  }
  row.p = p;
  row.q = q;
  row.needed = needed;
  if (row.arc < 0) return;
  const SweepArc<double>& arc = tables_->arcs[row.arc];
  const double s2 = p * p + q * q;
  row.sent_p = p + s2 * (arc.r * per_v2);
  row.sent_q = q + s2 * (arc.x * per_v2);
  row.drop = voltage_drop(arc, p, q, s2 * per_v2);
  row.needed = arc.gain == 1 ? needed + row.drop : (needed + row.drop) / arc.gain;
}

inline double PeakFlow::step_down(int node) {
  constexpr double kLeastV2 = 0.1;  // keeps the estimate of a hopeless load finite
  Row& row = rows_[node];
  const double v2 = rows_[row.parent].v2 * tables_->arcs[row.arc].gain - row.drop;
  row.v2 = v2 > kLeastV2 ? v2 : kLeastV2;
  return loading2(row.arc, row.p, row.q, row.v2) * per_allowed2_[row.arc / 2] - 1;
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

inline double PeakFlow::loading2(int arc, double p, double q, double v2) const {
  if (!tables_->rated) return 0;
  const SweepLimits& limits = tables_->limits[arc];
  const double i2 = (p * p + q * q) / v2;
  if (!tables_->general) return i2 * limits.per_limit2;
  const auto reading = [&](int k) {
    const Meter& meter = tables_->meters[k];
    return i2 * meter.per_current2 + v2 * meter.per_voltage2 + p * meter.per_p + q * meter.per_q;
  };
  double most = 0;
  for (int k = limits.meters; k < limits.meters_end; ++k) most = std::max(most, reading(k));
  for (int k = limits.meters_end; k < limits.power_meters_end; k += 2) {
    most = std::max(most, reading(k) * reading(k + 1));
  }
  return most;
}

// ---- The full sweep

void PeakFlow::list_feeder(int feeder) {
  listed_.clear();
  for (const int node : layout_->feeder(feeder)) {
    if (supply_[node] == Supply::kHealthy) listed_.push_back(node);
  }
  for (const int node : backfed_) {
    if (feeder_[node] == feeder) listed_.push_back(node);
  }
}

double PeakFlow::backward() {
  for (const int node : listed_) {
    const Row& row = rows_[node];
    Cell& cell = cells_[node];
    cell.p = row.load.real() + row.shunt.real() * cell.v2;
    cell.q = row.load.imag() - row.shunt.imag() * cell.v2;
  }
  if (tables_->varying) {
    for (const int node : listed_) {
      const Complex more = varying_load(node, cells_[node].v2);
      cells_[node].p += more.real();
      cells_[node].q += more.imag();
    }
    for (std::size_t k = 0; k < control_.members.size(); ++k) {
      cells_[control_.members[k].place].q -= *control_.q(k);
    }
  }
  double worst = -1;
  for (std::size_t at = listed_.size() - 1; at > 0; --at) {
    const int node = listed_[at];
    const Row& row = rows_[node];
    const SweepArc<double>& arc = tables_->arcs[row.arc];
    Cell& cell = cells_[node];
    const double w = 1 / cell.v2;
    const double i2 = (cell.p * cell.p + cell.q * cell.q) * w;
    cell.drop = voltage_drop(arc, cell.p, cell.q, i2);
    cells_[row.parent].p += cell.p + arc.r * i2;
    cells_[row.parent].q += cell.q + arc.x * i2;
    const double current =
        loading2(row.arc, cell.p, cell.q, cell.v2) * per_allowed2_[row.arc / 2] - 1;
    const double voltage = std::max(allowed_[node].v2_min * w - 1, 1 - allowed_[node].v2_max * w);
    worst = std::max({worst, current, voltage});
  }
  work_ += 2 * kSweepWork * static_cast<double>(listed_.size());
  return worst;
}

void PeakFlow::gather_regulators() {
  control_.members.clear();
  for (const int node : listed_) {
    if (supply_[node] != Supply::kHealthy) continue;
    for (const Regulator& each : grid_->nodes[node].regulators) {
      control_.members.push_back({&each, node});
    }
  }
  control_.set_slopes_in_tree([&](int node) -> VoltageControl::Link {
    const Row& row = rows_[node];
    if (row.arc < 0) return {-1, 0, 1};
    return {row.parent, tables_->arcs[row.arc].x, tables_->arcs[row.arc].gain};
  });
}

double PeakFlow::sweep(bool precise) {
  if (tables_->regulated) gather_regulators();
  if (control_.members.empty()) return iterate(precise);
  double worst = kInfinity;
  const bool solved = control_.solve([&] {
    worst = iterate(true);
    for (std::size_t k = 0; k < control_.members.size(); ++k) {
      *control_.v2(k) = cells_[control_.members[k].place].v2;
    }
    return worst < kInfinity;
  });
  return solved ? worst : kInfinity;
}

double PeakFlow::iterate(bool precise) {
  for (const int node : listed_) cells_[node].v2 = rows_[node].v2;
  backward();
  for (int round = 0; round < kMostSweeps; ++round) {
    double change = 0;
    for (const int node : std::span(listed_).subspan(1)) {
      Cell& cell = cells_[node];
      const double v2 =
          cells_[rows_[node].parent].v2 * tables_->arcs[rows_[node].arc].gain - cell.drop;
      if (!(v2 > 0 && v2 < kInfinity)) return kInfinity;
      change = std::max(change, std::abs(v2 - cell.v2) / v2);
      cell.v2 = v2;
    }
    const double worst = backward();
    if (change < kSettled) return worst;
    if (!precise && std::abs(worst - kTolerance) > kErrorPerChange * change) return worst;
  }
  return kInfinity;
}

bool PeakFlow::confirm(int node) {
  list_feeder(feeder_[node]);
  return sweep(false) <= kTolerance;
}

std::optional<Breach> PeakFlow::breach_before_zone() {
  const int above = before_[zone_.top].parent;
  if (above < 0 || !converged_[feeder_[above]]) return std::nullopt;
  changing(above);
  gather_shunts(above);
  return confirm(above) ? std::nullopt : std::optional(worst_breach(above));
}

Breach PeakFlow::worst_breach(int node) {
  list_feeder(feeder_[node]);
  Breach worst{Breach::kDiverged, node};
  if (sweep(true) == kInfinity) return worst;
  double most = -kInfinity;
  const auto weigh = [&](const Breach& breach) {
    const double share = breach.value / breach.limit;
    const double excess = breach.kind == Breach::kUndervoltage ? 1 - share : share - 1;
    if (excess <= most) return;
    most = excess;
    worst = breach;
  };
  for (const int at : std::span(listed_).subspan(1)) {
    const Cell& cell = cells_[at];
    const double v = std::sqrt(cell.v2);
    weigh({Breach::kUndervoltage, at, -1, v, std::sqrt(allowed_[at].v2_min)});
    weigh({Breach::kOvervoltage, at, -1, v, std::sqrt(allowed_[at].v2_max)});
    const int arc = rows_[at].arc;
    const double allowed = 1 / std::sqrt(per_allowed2_[arc / 2]);
    for (const Member& member : grid_->edges[arc / 2].members) {
      const Terminals ends = terminals(grid_->edges[arc / 2], member, 1 - arc % 2);
      for (const int end : {0, 1}) {
        const Complex series = Complex(cell.p, -cell.q) / v;
        const double voltage = std::abs(ends.voltage[end].at(series, v));
        const double amperes =
            std::abs(ends.current[end].at(series, v)) * member.branch.amperes[end];
        weigh({Breach::kOvercurrent, at, member.index, amperes,
               allowed * member.branch.limit_a(end, voltage)});
      }
    }
  }
  return worst;
}

}  // namespace reconf
