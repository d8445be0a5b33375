#include "restore/peak_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "flow/balanced/terminals.hpp"

namespace reconf {
namespace {

constexpr int kMaxSweeps = 300;             // as in the kernel
constexpr double kConvergedChange = 1e-12;  // a relative change of v2 that is mere rounding
constexpr double kErrorPerChange = 10;  // what is still to come, unless a feeder is near collapse

}  // namespace

PeakSweep::PeakSweep(const Model& model, const EmergencyLimits& limits,
                     std::span<const PeakRow> rows, PeakArcs& arcs)
    : grid_(&model.grid),
      tables_(&model.sweep),
      limits_(&limits),
      rows_(rows),
      arcs_(&arcs),
      cells_(rows.size()),
      place_of_(model.sweep.tapped ? rows.size() : 0) {}

double PeakSweep::solve(std::span<const int> nodes, bool precise) {
  if (tables_->regulated) {
    const auto generates = [&](int node) { return rows_[node].generates; };
    const auto feed_of = [&](int node) { return std::pair(rows_[node].arc, rows_[node].parent); };
    std::vector<int> running;
    std::ranges::copy_if(nodes, std::back_inserter(running), generates);
    tables_->gather_regulators(*grid_, running, feed_of, control_);
  }
  if (arcs_->any_bank()) gather_banks(nodes);
  if (taps_.members.empty()) return regulate(nodes, precise);
  double worst = kInfinity;
  const bool solved = taps_.solve_step(control_.members.empty(), [&] {
    for (std::size_t k = 0; k < taps_.members.size(); ++k) {
      const int arc = taps_.members[k].arc;
      arcs_->set(arc, taps_.offset(k), arcs_->setting(arc).lost);
    }
    worst = regulate(nodes, true);
    if (worst == kInfinity) return false;
    for (std::size_t k = 0; k < taps_.members.size(); ++k) {
      const TapControl::Member& member = taps_.members[k];
      const Cell& fed = cells_[nodes[member.place]];
      taps_.reading(k) = arcs_->bank(member.arc)
                             ->reading(cells_[nodes[member.sensor]].v2, member.tapped_at_head(),
                                       arcs_->setting(member.arc), {fed.p, fed.q, fed.v2});
    }
    return true;
  });
  return solved ? worst : kInfinity;
}

void PeakSweep::gather_banks(std::span<const int> nodes) {
  banked_.clear();
  taps_.members.clear();
  taps_before_.clear();
  for (int at = 1; at < std::ssize(nodes); ++at) {
    if (arcs_->bank(rows_[nodes[at]].arc) != nullptr) banked_.push_back(nodes[at]);
  }
  if (!tables_->tapped) return;
  for (int at = 0; at < std::ssize(nodes); ++at) place_of_[nodes[at]] = at;
  for (const int node : banked_) {
    const int arc = rows_[node].arc;
    const std::optional<TapRule>& rule = grid_->edges[arc / 2].taps;
    if (!rule) continue;
    const auto watched =
        std::ranges::find(nodes, rule->sensor, [&](int each) { return grid_->nodes[each].sensor; });
    if (watched == nodes.end()) continue;
    taps_.members.push_back({&*rule, arc, place_of_[node], place_of_[*watched]});
    taps_before_.push_back(arcs_->setting(arc).offset);
  }
  taps_.link([&](int at) { return at == 0 ? -1 : place_of_[rows_[nodes[at]].parent]; });
}

void PeakSweep::put_taps_back() {
  for (std::size_t k = 0; k < taps_.members.size(); ++k) {
    const int arc = taps_.members[k].arc;
    arcs_->set(arc, taps_before_[k], arcs_->setting(arc).lost);
  }
}

void PeakSweep::keep_taps(std::vector<std::pair<int, double>>& moved) const {
  for (std::size_t k = 0; k < taps_.members.size(); ++k) {
    moved.emplace_back(taps_.members[k].arc, taps_before_[k]);
  }
}

double PeakSweep::regulate(std::span<const int> nodes, bool precise) {
  double worst = kInfinity;
  const auto flow = [&] {
    worst = iterate(nodes, precise || !control_.members.empty());
    return worst < kInfinity;
  };
  return control_.solve_step(flow, [&](int node) { return cells_[node].v2; }) ? worst : kInfinity;
}

double PeakSweep::backward(std::span<const int> nodes) {
  for (const int node : nodes) {
    const PeakRow& row = rows_[node];
    Cell& cell = cells_[node];
    cell.p = row.load.real() + row.shunt.real() * cell.v2;
    cell.q = row.load.imag() - row.shunt.imag() * cell.v2;
  }
  for (const int node : banked_) {  // what their shunts differ by
    const int arc = rows_[node].arc;
    const std::array now = {arcs_->setting(arc).tail, arcs_->setting(arc).head};
    for (const int side : {0, 1}) {
      Cell& cell = cells_[side == 0 ? rows_[node].parent : node];
      const Complex more = now[side] - grid_->edges[arc / 2].shunt[arc % 2 ^ side];
      cell.p += more.real() * cell.v2;
      cell.q -= more.imag() * cell.v2;
    }
  }
  if (tables_->varying) {
    for (const int node : nodes) {
      const Complex more = varying_load(grid_->nodes[node], rows_[node].generates, cells_[node].v2);
      cells_[node].p += more.real();
      cells_[node].q += more.imag();
    }
    for (std::size_t k = 0; k < control_.members.size(); ++k) {
      cells_[control_.members[k].place].q -= *control_.q(k);
    }
  }
  double worst = -1;
  for (std::size_t at = nodes.size() - 1; at > 0; --at) {
    const int node = nodes[at];
    const PeakRow& row = rows_[node];
    const SweepArc<double>& arc = (*arcs_)[row.arc];
    Cell& cell = cells_[node];
    const double w = 1 / cell.v2;
    const double i2 = (cell.p * cell.p + cell.q * cell.q) * w;
    cell.drop = voltage_drop(arc, cell.p, cell.q, i2);
    cells_[row.parent].p += cell.p + arc.r * i2;
    cells_[row.parent].q += cell.q + arc.x * i2;
    const double current =
        limits_->current_excess(row.arc, arcs_->loading2(row.arc, cell.p, cell.q, cell.v2));
    const EmergencyLimits::Band& band = limits_->band(node);
    const double voltage = std::max(band.v2_min * w - 1, 1 - band.v2_max * w);
    worst = std::max({worst, current, voltage});
  }
  work_ += 2 * kWorkPerPass * static_cast<double>(nodes.size());
  return worst;
}

double PeakSweep::iterate(std::span<const int> nodes, bool precise) {
  for (const int node : nodes) cells_[node].v2 = rows_[node].v2;
  backward(nodes);
  for (int round = 0; round < kMaxSweeps; ++round) {
    double change = 0;
    for (const int node : nodes.subspan(1)) {
      Cell& cell = cells_[node];
      const double v2 = cells_[rows_[node].parent].v2 * (*arcs_)[rows_[node].arc].gain - cell.drop;
      if (!(v2 > 0 && v2 < kInfinity)) return kInfinity;
      change = std::max(change, std::abs(v2 - cell.v2) / v2);
      cell.v2 = v2;
    }
    const double worst = backward(nodes);
    if (change < kConvergedChange) return worst;
    if (!precise && std::abs(worst - EmergencyLimits::kTolerance) > kErrorPerChange * change)
      return worst;
  }
  return kInfinity;
}

Breach PeakSweep::worst_breach(std::span<const int> nodes, int node) {
  Breach worst{Breach::kDiverged, node};
  if (solve(nodes, true) == kInfinity) return worst;
  double most = -kInfinity;
  const auto weigh = [&](const Breach& breach) {
    const double share = breach.value / breach.limit;
    const double excess = breach.kind == Breach::kUndervoltage ? 1 - share : share - 1;
    if (excess <= most) return;
    most = excess;
    worst = breach;
  };
  for (const int at : nodes.subspan(1)) {
    const Cell& cell = cells_[at];
    const double v = std::sqrt(cell.v2);
    weigh({Breach::kUndervoltage, at, -1, v, std::sqrt(limits_->band(at).v2_min)});
    weigh({Breach::kOvervoltage, at, -1, v, std::sqrt(limits_->band(at).v2_max)});
    const int arc = rows_[at].arc;
    const Edge& edge = grid_->edges[arc / 2];
    const Bank* bank = arcs_->bank(arc);
    for (int unit = 0; unit < std::ssize(edge.members); ++unit) {
      if (bank != nullptr && unit == arcs_->setting(arc).lost) continue;
      const Member& member = edge.members[unit];
      const BranchFlow flow = bank != nullptr
                                  ? bank->flow(unit, arcs_->setting(arc), {cell.p, cell.q, cell.v2})
                                  : branch_flow(member.branch, terminals(edge, member, 1 - arc % 2),
                                                Complex(cell.p, -cell.q) / v, v);
      for (const int end : {0, 1}) {
        const auto [current, kva, power] = flow.ends[end];
        const double amperes =
            current * member.branch.amperes[end] * (end == 0 ? flow.from_scale : 1);
        const double by_power = kva > 0 ? amperes / kva * member.branch.max_kva[end] : kInfinity;
        weigh({Breach::kOvercurrent, at, member.index, amperes,
               limits_->allowed_loading(arc, member.branch) *
                   std::min(member.branch.max_a[end], by_power)});
      }
    }
  }
  return worst;
}

}  // namespace reconf
