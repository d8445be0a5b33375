#include "restore/peak_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "flow/balanced/terminals.hpp"

namespace reconf {
namespace {

constexpr int kMaxSweeps = 300;             // as in the kernel
constexpr double kConvergedChange = 1e-12;  // a relative change of v2 that is mere rounding
constexpr double kErrorPerChange = 10;  // what is still to come, unless a feeder is near collapse

}  // namespace

PeakSweep::PeakSweep(const Model& model, const EmergencyLimits& limits,
                     std::span<const PeakRow> rows, std::span<const Supply> supply)
    : grid_(&model.grid),
      tables_(&model.sweep),
      limits_(&limits),
      rows_(rows),
      supply_(supply),
      cells_(rows.size()) {}

double PeakSweep::solve(std::span<const int> nodes, bool precise) {
  if (tables_->regulated) {
    const auto backfed =
        std::ranges::find(nodes, Supply::kBackfed, [&](int node) { return supply_[node]; });
    const auto feed_of = [&](int node) { return std::pair(rows_[node].arc, rows_[node].parent); };
    tables_->gather_regulators(*grid_, std::span(nodes.begin(), backfed), feed_of, control_);
  }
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
  if (tables_->varying) {
    for (const int node : nodes) {
      const Complex more = varying_load(grid_->nodes[node], supply_[node], cells_[node].v2);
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
    const SweepArc<double>& arc = tables_->arcs[row.arc];
    Cell& cell = cells_[node];
    const double w = 1 / cell.v2;
    const double i2 = (cell.p * cell.p + cell.q * cell.q) * w;
    cell.drop = voltage_drop(arc, cell.p, cell.q, i2);
    cells_[row.parent].p += cell.p + arc.r * i2;
    cells_[row.parent].q += cell.q + arc.x * i2;
    const double current =
        limits_->current_excess(row.arc, tables_->loading2(row.arc, cell.p, cell.q, cell.v2));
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
      const double v2 =
          cells_[rows_[node].parent].v2 * tables_->arcs[rows_[node].arc].gain - cell.drop;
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
    const double allowed = limits_->allowed_loading(arc);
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
