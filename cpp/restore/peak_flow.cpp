#include "restore/peak_flow.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace reconf {
namespace {

constexpr double kErrorOfCurrent = 3e-3, kErrorOfVoltage = 3e-4;  // in an estimated excess
// Estimates keep the taps where they were. No controller's range makes up for more than this.
constexpr double kVoltageThatTapsMayCure = 0.5, kCurrentThatTapsMayCure = 0.3;

}  // namespace

PeakFlow::PeakFlow(const Model& model, const Layout& layout)
    : grid_(&model.grid),
      tables_(&model.sweep),
      layout_(&layout),
      before_(grid_->nodes.size()),
      rows_(before_),
      regulated_before_(tables_->varying ? rows_.size() : 0),
      healthy_(grid_->roots.size()),
      hosts_(grid_->roots.size()),
      spare_(rows_.size()),
      bottlenecks_(rows_.size()),
      entry_(rows_.size()),
      drawn_(rows_.size()),
      supply_(rows_.size(), Supply::kDead),
      feeder_(rows_.size(), -1),
      changed_(rows_.size()),
      on_path_(rows_.size()),
      arcs_(model),
      limits_(model.grid),
      sweep_(model, limits_, rows_, arcs_) {
  for (int node = 0; node < std::ssize(rows_); ++node) {
    if (grid_->nodes[node].spare) limits_.reset(node);
  }
}

// ---- Before the fault

void PeakFlow::forget(std::span<const int> nodes) {
  for (const int node : nodes) {
    const int feeder = feeder_[node] = layout_->feeder_of(node);
    supply_[node] = feeder < 0 ? Supply::kDead : Supply::kHealthy;
    if (feeder >= 0) healthy_[feeder] = {};
    before_[node] = rows_[node] = {};
    limits_.reset(node);
    if (!tables_->tapped) continue;
    for (const int arc : grid_->graph.arcs_from(node)) {
      if (grid_->edges[arc / 2].taps) arcs_.set(arc, 0, -1);
    }
  }
  work_ += 4 * PeakSweep::kWorkPerPass * static_cast<double>(nodes.size());
}

void PeakFlow::solve_before_fault(int feeder) {
  Healthy& healthy = healthy_[feeder];
  if (std::exchange(healthy.solved, true)) return;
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
  healthy.converged = sweep_.solve(nodes, true) < kInfinity;
  if (healthy.converged) {
    sweep_.control().sum_by_place([&](int node) -> double& { return regulated_before_[node]; });
    for (const int node : nodes.subspan(1)) {
      const PeakSweep::Cell& cell = sweep_.cell(node);
      PeakRow& row = rows_[node];
      row.v2 = cell.v2;
      const double loading2 = arcs_.loading2(row.arc, cell.p, cell.q, cell.v2);
      limits_.widen(row.arc, loading2, cell.v2);
      healthy.current = std::max(healthy.current, limits_.current_excess(row.arc, loading2));
      healthy.overvoltage = std::max(healthy.overvoltage, cell.v2 / limits_.band(node).v2_max - 1);
    }
  } else {
    sweep_.put_taps_back();
    for (const auto& member : sweep_.control().members) regulated_before_[member.place] = 0;
  }
  for (std::size_t at = nodes.size(); at-- > 0;) {
    refresh(nodes[at]);
    before_[nodes[at]] = rows_[nodes[at]];
  }
  find_bottlenecks(feeder);
}

// ---- Changes

void PeakFlow::changing(int node) {
  if (changed_[node] == 0) changed_nodes_.push_back(node);
  changed_[node] = 1;
}

void PeakFlow::isolate(const Zone& zone) {
  clear();
  if (zone_.lost >= 0) {
    const int arc = before_[zone_.top].arc;
    arcs_.set(arc, arcs_.setting(arc).offset, -1);
  }
  zone_ = {};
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
  if (!healthy_[feeder].converged || proof_ == Proof::kNone) return {};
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
  for (; !moved_taps_.empty(); moved_taps_.pop_back()) {
    const auto [arc, offset] = moved_taps_.back();
    arcs_.set(arc, offset, arcs_.setting(arc).lost);
  }
  ++stamp_;
  backtracking_ = false;
  had_margin_ = true;
}

void PeakFlow::feed(int arc) {
  const int host = grid_->graph.tail(arc);
  const int node = grid_->graph.head(arc);
  solve_before_fault(feeder_[host]);
  changing(host);
  changing(node);
  spare_[node].stamp = 0;
  rows_[node] = {arc, host, grid_->nodes[node].peak_load.parts[0], 0,
                 rows_[host].v2 * arcs_[arc].gain};
  // What the other units go on feeding, as before, is never interrupted.
  if (zone_.lost >= 0 && arc == before_[node].arc && rows_[host].generates) {
    rows_[node].load = before_[node].load;
    rows_[node].generates = true;
  }
  entry_[node] = supply_[host] == Supply::kBackfed ? entry_[host] : node;
  drawn_[node] = 0;
  drawn_[entry_[node]] += rows_[node].load;
  supply_[node] = Supply::kBackfed;
  feeder_[node] = feeder_[host];
  backfed_.push_back(node);
  make_stale(host);
  make_stale(node);
  work_ += 4 * PeakSweep::kWorkPerPass;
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
  const int feeder = feeder_[graph.head(arc)];
  if (proof_ == Proof::kNone || (to_devices && spend(first))) return -1;
  if (overloads_host(graph.head(arc))) return kInfinity;
  const Estimate found = estimate(feeder);
  if (found.worst() <= EmergencyLimits::kTolerance) {
    if (to_devices) note_spare_capacity(feeder, first);
    if (first == 0 && !to_devices) host(feeder).clearly_holds = is_clear(feeder, found);
    return found.worst();
  }
  // Regulators and taps may do more than they did before the fault. Only the full sweep knows
  // that, or how a close call ends.
  const bool by_taps = tables_->tapped && found.voltage < kVoltageThatTapsMayCure &&
                       found.current < kCurrentThatTapsMayCure;
  const bool close = found.current < kErrorOfCurrent && found.voltage < kErrorOfVoltage;
  return (tables_->regulated || by_taps || close) && confirm(graph.head(arc), true) ? 0
                                                                                    : found.worst();
}

bool PeakFlow::replace_backfeed(const std::vector<int>& arcs) {
  clear();
  for (const int arc : arcs) {
    if (!live(grid_->graph.tail(arc)) || supply_[grid_->graph.head(arc)] != Supply::kDead)
      return false;
    feed(arc);
  }
  return true;
}

void PeakFlow::detach(int node) {
  const int host = rows_[node].parent;
  supply_[node] = Supply::kDead;
  const auto first = std::find(backfed_.rbegin(), backfed_.rend(), node).base() - 1;
  const auto cut_off = [&](int each) {
    if (!live(rows_[each].parent)) supply_[each] = Supply::kDead;
    if (supply_[each] == Supply::kDead) drawn_[entry_[each]] -= rows_[each].load;
    return supply_[each] == Supply::kDead;
  };
  backfed_.erase(std::remove_if(first, backfed_.end(), cut_off), backfed_.end());
  make_stale(host);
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

bool PeakFlow::confirm(int node, bool keep_taps) {
  const int feeder = feeder_[node];
  const bool fits = sweep_.solve(live_nodes(feeder), false) <= EmergencyLimits::kTolerance;
  if (fits && keep_taps) {
    const std::size_t first = moved_taps_.size();
    sweep_.keep_taps(moved_taps_);
    for (const auto& [arc, offset] : std::span(moved_taps_).subspan(first)) {
      make_stale(grid_->graph.head(arc));
    }
    host(feeder).clearly_holds = true;
  } else {
    sweep_.put_taps_back();
  }
  had_margin_ = had_margin_ && !fits;
  return fits;
}

std::optional<Breach> PeakFlow::breach_before_zone() {
  const int above = before_[zone_.top].parent;
  if (above < 0 || proof_ == Proof::kNone || !healthy_[feeder_[above]].converged)
    return std::nullopt;
  changing(above);
  for (const int node : backfed_) gather_shunts(node);
  gather_shunts(above);
  return confirm(above) ? std::nullopt : std::optional(worst_breach(above));
}

Breach PeakFlow::worst_breach(int node) {
  const Breach worst = sweep_.worst_breach(live_nodes(feeder_[node]), node);
  sweep_.put_taps_back();
  return worst;
}

}  // namespace reconf
