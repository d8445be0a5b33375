#include "flow/balanced/balanced_flow.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>
#include <utility>

#include "flow/balanced/terminals.hpp"

namespace reconf {
namespace {

constexpr double kNearLimit = 1e-5;  // ten times the kernel's error in a squared voltage

/// `series` and `v` are the edge's current, and the voltage of the node that it feeds.
BranchFlow branch_flow(const Branch& branch, const Terminals& ends, Complex series, double v) {
  BranchFlow flow{{}, branch.z.real() * std::norm(ends.series.at(series, v))};
  for (const int end : {0, 1}) {
    const Complex voltage = ends.voltage[end].at(series, v);
    const Complex current = ends.current[end].at(series, v);
    const double size = std::sqrt(std::norm(current));
    flow.ends[end] = {size, branch.limits_power() ? size * std::abs(voltage) : 0,
                      voltage * std::conj(current)};
    flow.losses_kw += branch.half_shunt.real() * std::norm(voltage);
  }
  return flow;
}

}  // namespace

BalancedFlow::BalancedFlow(const Grid& grid, const SweepTables& tables)
    : grid_(&grid),
      tables_(&tables),
      shunts_(tables.general ? grid.nodes.size() : 0),
      control_(grid.timeline->steps(), grid.timeline->stride()) {}

FlowSummary BalancedFlow::solve(const Feeder& feeder, bool extremes) {
  // Losses always come from the quick sweep, so they do not depend on the other objectives.
  SweepResult flow = sweep(feeder, false);
  FlowSummary summary{flow.losses, 0, 0, 0};
  if (flow.converged && (extremes || std::abs(flow.worst) < kNearLimit)) {
    flow = sweep(feeder, true);
    summary.voltage = std::max(1 - std::sqrt(flow.v2_low), std::sqrt(flow.v2_high) - 1);
    summary.loading = std::sqrt(flow.loading2);
  }
  if (!flow.converged) return {};
  if (flow.worst > 2 * kLimitTolerance) summary.violation = flow.violation;  // it compares squares
  return summary;
}

void BalancedFlow::record(const Feeder& feeder, FlowRecorder& recorder) {
  const std::size_t steps = grid_->timeline->steps();
  const std::size_t stride = grid_->timeline->stride();
  const std::size_t cells = 3 * stride * feeder.size();
  Aligned<double> trace(cells);
  if (!sweep(feeder, true, trace.data()).converged) {
    std::fill_n(trace.data(), cells, std::numeric_limits<double>::quiet_NaN());
  }
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    recorder.record_regulator(*control_.members[k].regulator, {control_.q(k), steps});
  }
  std::vector<double> v(steps);
  std::vector<BranchFlow> flows(steps);
  for (int at = 1; at < feeder.size(); ++at) {
    const double* p = trace.data() + 3 * stride * at;
    const double* q = p + stride;
    const double* v2 = q + stride;
    for (std::size_t t = 0; t < steps; ++t) v[t] = std::sqrt(v2[t]);
    recorder.record_node(feeder.node(at), v);
    const Edge& edge = grid_->edges[feeder.arc(at) / 2];
    for (const Member& member : edge.members) {
      const Terminals ends = terminals(edge, member, 1 - feeder.arc(at) % 2);
      for (std::size_t t = 0; t < steps; ++t) {
        flows[t] = branch_flow(member.branch, ends, Complex(p[t], -q[t]) / v[t], v[t]);
      }
      recorder.record_branch(member, flows);
    }
  }
}

void BalancedFlow::gather_shunts(const Feeder& feeder, double v2_root) {
  const auto add = [](SweepShunt& shunt, Complex admittance) {
    shunt.g += admittance.real();
    shunt.b += admittance.imag();
    shunt.loss += admittance.real();
  };
  shunts_[0] = {0, 0, grid_->nodes[feeder.node(0)].shunt_loss, 0, 0, v2_root, 1 / v2_root, 0};
  for (int at = 1; at < feeder.size(); ++at) {
    const SweepTables::Shunts& arc = tables_->shunts[feeder.arc(at)];
    SweepShunt& parent = shunts_[feeder.parent(at)];
    add(parent, arc.tail);
    const double gain = tables_->arcs[feeder.arc(at)].gain;
    shunts_[at] = {arc.head.real(),
                   arc.head.imag(),
                   arc.head_loss,
                   0,
                   0,
                   parent.v2_flat * gain,
                   gain == 1 ? parent.w_flat : parent.w_flat / gain,
                   0};
  }
  for (const auto [at, arc] : feeder.open_ends()) {
    add(shunts_[at], tables_->shunts[arc].hanging);
    shunts_[at].per_limit2 =
        std::max(shunts_[at].per_limit2, tables_->shunts[arc].hanging_per_limit2);
    shunts_[at].per_power2 =
        std::max(shunts_[at].per_power2, tables_->shunts[arc].hanging_per_power2);
  }
}

void BalancedFlow::gather_regulators(const Feeder& feeder) {
  const auto feed_of = [&](int at) { return std::pair(feeder.arc(at), feeder.parent(at)); };
  tables_->gather_regulators(*grid_, std::views::iota(1, feeder.size()), feed_of, control_);
  const auto stride = static_cast<long long>(grid_->timeline->stride());
  for (auto k = std::ssize(control_.members); k-- > 0;) {  // so that a node's first one counts
    shunts_[control_.members[k].place].regulated = k * stride;
  }
}

SweepResult BalancedFlow::sweep(const Feeder& feeder, bool precise, double* trace) {
  if (feeder.size() > scratch_positions_) {
    // Sized by the feeders met, since a grid of many small feeders needs far less than its nodes.
    scratch_positions_ = std::min(2 * feeder.size(), static_cast<int>(grid_->nodes.size()));
    scratch_ = Aligned<double>(static_cast<std::size_t>(scratch_positions_ + 2) * kSweepScratch);
  }
  const double v_root = grid_->nodes[feeder.node(0)].source;
  const double v2_root = v_root * v_root;
  if (tables_->general) gather_shunts(feeder, v2_root);
  if (tables_->regulated) gather_regulators(feeder);
  if (control_.members.empty()) return run_kernel(feeder, v2_root, precise, trace);
  SweepResult result{};
  const bool solved = control_.solve([&] {
    result = run_kernel(feeder, v2_root, true, trace);
    return result.converged;
  });
  result.converged = solved;
  return result;
}

SweepResult BalancedFlow::run_kernel(const Feeder& feeder, double v2_root, bool precise,
                                     double* trace) {
  const Timeline& timeline = *grid_->timeline;
  SweepResult result = tables_->kernel({
      .visits = feeder.visits(),
      .size = feeder.size(),
      .v2_root = v2_root,
      .exact = {tables_->arcs.data(), timeline.shape(0)},
      .rounded = {tables_->rounded_arcs.data(), timeline.rounded_shapes()},
      .limits = tables_->limits.data(),
      .v2_min = tables_->v2_min,
      .v2_max = tables_->v2_max,
      .rated = tables_->rated,
      .loads = tables_->loads.data(),
      .meters = tables_->meters.data(),
      .shunts = tables_->general ? shunts_.data() : nullptr,
      .regulated_q = control_.members.empty() ? nullptr : control_.q(0),
      .regulated_v2 = control_.members.empty() ? nullptr : control_.v2(0),
      .hours = timeline.hours(),
      .steps = timeline.steps(),
      .precise = precise,
      .trace = trace,
      .stride = static_cast<long long>(timeline.stride()),
      .scratch = scratch_.data(),
  });
  if (tables_->general) {  // branches hanging from the root
    const double loading2 =
        std::max(shunts_[0].per_limit2, shunts_[0].per_power2 * v2_root) * v2_root;
    result.loading2 = std::max(result.loading2, loading2);
    result.worst = std::max(result.worst, loading2 - 1);
    result.violation += std::max(loading2 - 1, 0.0);
  }
  return result;
}

}  // namespace reconf
