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

}  // namespace

BalancedFlow::BalancedFlow(const Grid& grid, const SweepTables& tables)
    : grid_(&grid),
      tables_(&tables),
      shunts_(tables.general ? grid.nodes.size() : 0),
      hanging_(tables.scaled ? grid.nodes.size() : 0),
      control_(grid.timeline->steps(), grid.timeline->stride()) {
  if (tables.tapped) taps_.emplace(grid);
}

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
  const bool solved =
      (!taps_ || sweep(feeder, false).converged) && sweep(feeder, true, trace.data()).converged;
  if (!solved) std::fill_n(trace.data(), cells, std::numeric_limits<double>::quiet_NaN());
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
    std::span<const double> offsets;
    if (const Bank* bank = taps_ ? taps_->bank_at(at, offsets) : nullptr) {
      if (!solved) offsets = {v2, steps};
      recorder.record_taps(edge, offsets);
      for (int unit = 0; unit < std::ssize(edge.members); ++unit) {
        for (std::size_t t = 0; t < steps; ++t) {
          flows[t] = bank->flow(unit, bank->at(offsets[t]), {p[t], q[t], v2[t]});
        }
        recorder.record_branch(edge.members[unit], flows);
      }
      continue;
    }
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
  shunts_[0] = {0, 0, grid_->nodes[feeder.node(0)].shunt_loss, 0, 0, v2_root, 1 / v2_root, 0, 0};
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
                   0,
                   0};
  }
  if (tables_->scaled) std::fill_n(hanging_.begin(), feeder.size(), SweepRatings::Hanging{});
  for (const auto [at, arc] : feeder.open_ends()) {
    const SweepTables::Shunts& own = tables_->shunts[arc];
    SweepShunt& shunt = shunts_[at];
    add(shunt, own.hanging);
    double scale = 1;
    if (tables_->scaled) {
      hanging_[at] = larger(hanging_[at], own.rated, 1);
      if (at > 0) scale /= tables_->limits[feeder.arc(at)].per_allowed2;
    }
    const auto limits = larger({shunt.per_limit2, shunt.per_power2}, own.allowed, scale);
    shunt.per_limit2 = limits.per_limit2;
    shunt.per_power2 = limits.per_power2;
  }
}

void BalancedFlow::gather_regulators(const Feeder& feeder) {
  const auto feed_of = [&](int at) { return std::pair(feeder.arc(at), feeder.parent(at)); };
  tables_->gather_regulators(*grid_, std::views::iota(1, feeder.size()), feed_of, control_);
  // Backwards, so that a node's first one counts.
  for (auto k = static_cast<int>(control_.members.size()); k-- > 0;) {
    shunts_[control_.members[k].place].regulated = k;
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
  FeederTaps* const taps = taps_ && taps_->gather(feeder, shunts_) ? &*taps_ : nullptr;
  const SweepJob job = job_for(feeder, v2_root, precise, trace);
  SweepResult result = taps != nullptr ? sweep_with_taps(*taps, job) : regulate(job);
  if (tables_->general) add_hanging_at_root(v2_root, result);
  return result;
}

SweepResult BalancedFlow::regulate(const SweepJob& job) {
  if (control_.members.empty()) return tables_->kernel(job);
  SweepResult result{};
  const bool solved = control_.solve([&] {
    SweepJob round = job;
    round.precise = true;
    round.regulated_q = control_.q(0);
    round.regulated_v2 = control_.v2(0);
    result = tables_->kernel(round);
    return result.converged;
  });
  result.converged = solved;
  return result;
}

SweepResult BalancedFlow::sweep_with_taps(FeederTaps& taps, SweepJob job) {
  // A stretch at a time, so that a tap that is slow to settle repeats only a few time steps.
  // Regulators solve all of them together.
  const int steps = job.steps;
  const bool unregulated = control_.members.empty();
  const int stretch = unregulated ? kSweepStretch : steps;
  SweepResult whole{true, 0, -1, 0, job.v2_root, job.v2_root, 0};
  for (; job.first_step < steps; job.first_step += stretch) {
    job.steps = std::min(stretch, steps - job.first_step);
    taps.select(job.first_step, job.steps, job.precise);
    job.taps = taps.for_kernel();
    job.tap_stride = taps.stride();
    SweepResult own{};
    const auto run = [&](bool rough) {
      job.rough = rough;
      own = regulate(job);
      return own.converged;
    };
    if (!(job.precise ? run(false) : taps.control(unregulated, run))) return {};
    if (job.rated) taps.add_loading(own);
    whole = {true,
             whole.losses + own.losses,
             std::max(whole.worst, own.worst),
             whole.violation + own.violation,
             std::min(whole.v2_low, own.v2_low),
             std::max(whole.v2_high, own.v2_high),
             std::max(whole.loading2, own.loading2)};
  }
  return whole;
}

SweepJob BalancedFlow::job_for(const Feeder& feeder, double v2_root, bool precise, double* trace) {
  const Timeline& timeline = *grid_->timeline;
  return {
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
      .regulated_q = nullptr,
      .regulated_v2 = nullptr,
      .ratings = {tables_->scaled ? tables_->meter_scales.data() : nullptr, hanging_.data()},
      .taps = nullptr,
      .tap_stride = 0,
      .hours = timeline.hours(),
      .first_step = 0,
      .steps = timeline.steps(),
      .rough = false,
      .precise = precise,
      .trace = trace,
      .stride = static_cast<long long>(timeline.stride()),
      .scratch = scratch_.data(),
  };
}

void BalancedFlow::add_hanging_at_root(double v2_root, SweepResult& result) const {
  const auto loading2 = [&](const SweepRatings::Hanging& limits) {
    return std::max(limits.per_limit2, limits.per_power2 * v2_root) * v2_root;
  };
  const double allowed = loading2({shunts_[0].per_limit2, shunts_[0].per_power2});
  result.loading2 = std::max(result.loading2, tables_->scaled ? loading2(hanging_[0]) : allowed);
  result.worst = std::max(result.worst, allowed - 1);
  result.violation += std::max(allowed - 1, 0.0);
}

}  // namespace reconf
