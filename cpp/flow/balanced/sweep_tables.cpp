#include "flow/balanced/sweep_tables.hpp"

#include <algorithm>
#include <cmath>

#include "flow/balanced/terminals.hpp"
#include "grid/parallel.hpp"
#include "support/square.hpp"

namespace reconf {
namespace {

SweepArc<float> rounded(const SweepArc<double>& arc) {
  return {to_float(arc.r), to_float(arc.x),   to_float(arc.half_z2), to_float(arc.gain),
          to_float(arc.p), to_float(arc.q),   arc.p_shape,           arc.q_shape,
          arc.more_loads,  arc.more_loads_end};
}

bool is_regulated(const Node& node) {
  return !node.regulators.empty();
}

bool depends_on_voltage(const Node& node) {
  return !node.demands.empty() && node.demands.back().exponent != 0;
}

bool needs_general_kernel(const Grid& grid) {
  return std::ranges::any_of(grid.nodes, [](const Node& node) { return node.shunt != 0.0; }) ||
         std::ranges::any_of(grid.edges, [](const Edge& edge) {
           return edge.members.size() > 1 || edge.ratio != 1 || edge.shunt[1] != 0.0 ||
                  edge.members[0].branch.limits_power();
         });
}

}  // namespace

SweepTables::SweepTables(const Grid& grid, SweepKernel sweep, bool as_general)
    : kernel(sweep),
      regulated(std::ranges::any_of(grid.nodes, is_regulated)),
      varying(regulated || std::ranges::any_of(grid.nodes, depends_on_voltage)),
      tapped(
          std::ranges::any_of(grid.edges, [](const Edge& edge) { return edge.taps.has_value(); })),
      general(as_general || varying || tapped || needs_general_kernel(grid)) {
  const auto stride = static_cast<int>(grid.timeline->stride());
  std::vector<int> first_load;
  for (const Node& node : grid.nodes) {
    first_load.push_back(static_cast<int>(loads.size()));
    for (const Demand& demand : node.demands) {
      loads.push_back(
          {demand.p, demand.q, demand.p_shape * stride, demand.q_shape * stride, demand.exponent});
    }
    if (node.demands.empty()) loads.push_back({});
    for (int k = 0; k < std::ssize(node.regulators); ++k) {
      loads.push_back({0, 0, 0, k * stride, kRegulated});
    }
  }
  first_load.push_back(static_cast<int>(loads.size()));

  for (int a = 0; a < 2 * std::ssize(grid.edges); ++a) {
    const Edge& edge = grid.edges[a / 2];
    const int tail_end = a % 2;
    const int head = grid.graph.head(a);
    const Node& node = grid.nodes[head];
    const Branch& first = edge.members.front().branch;
    const Referred referred = refer(edge.z, edge.ratio, 1 - tail_end);
    const SweepLoad& load = loads[first_load[head]];
    arcs.push_back({referred.z.real(), referred.z.imag(), std::norm(referred.z) / 2,
                    1 / square(referred.turns), load.p, load.q, load.p_shape, load.q_shape,
                    first_load[head] + 1, first_load[head + 1]});
    rounded_arcs.push_back(rounded(arcs.back()));
    SweepLimits& limit = limits.emplace_back();
    limit.v2_min = square(node.v_min);
    limit.v2_max = square(std::min(node.v_max, 1e6));
    limit.per_limit2 = square(std::max(first.per_limit(0), first.per_limit(1)));
    if (!grid.is_root(head)) {
      v2_min = std::max(v2_min, limit.v2_min);
      v2_max = std::min(v2_max, limit.v2_max);
    }
    double allowed = 0;
    for (const Member& member : edge.members) {
      rated = rated || member.branch.rated();
      allowed = std::max(allowed, member.branch.allowed_loading);
      scaled = scaled || (general && member.branch.allowed_loading != 1);
    }
    limit.per_allowed2 = 1 / square(allowed);
    if (!general) continue;

    add_meters(edge, 1 - tail_end, allowed, limit);
    Shunts& arc = shunts.emplace_back(Shunts{node.shunt + edge.shunt[1 - tail_end],
                                             edge.shunt[tail_end],
                                             0.0,
                                             node.shunt_loss + edge.shunt[1 - tail_end].real(),
                                             {},
                                             {}});
    for (const Member& member : edge.members) {
      if (!member.hangs_from(tail_end)) continue;
      const Branch& branch = member.branch;
      const int end = member.own(tail_end);
      const Complex admittance = hanging_admittance(branch, end);
      arc.hanging += admittance;
      const SweepRatings::Hanging own{square(hanging_current(branch, end) * branch.per_limit(end)),
                                      std::norm(admittance / branch.max_kva[end])};
      arc.rated = larger(arc.rated, own, 1);
      arc.allowed = larger(arc.allowed, own, 1 / square(branch.allowed_loading));
    }
  }
}

void SweepTables::add_meters(const Edge& edge, int fed_end, double allowed, SweepLimits& limit) {
  std::vector<Meter> power_meters;
  std::vector<double> power_scales;
  limit.meters = static_cast<int>(meters.size());
  for (const Member& member : edge.members) {
    const Branch& branch = member.branch;
    if (!branch.rated()) continue;
    const Terminals ends = terminals(edge, member, fed_end);
    const double scale = square(branch.allowed_loading / allowed);
    const bool ends_alike = branch.half_shunt == 0.0 && branch.per_limit(0) == branch.per_limit(1);
    for (const int end : {0, 1}) {
      if (branch.per_limit(end) > 0 && (end == 0 || !ends_alike)) {
        meters.push_back(ends.current[end].meter(square(branch.per_limit(end)) / scale));
        meter_scales.push_back(scale);
      }
      if (branch.max_kva[end] == kInfinity) continue;
      power_meters.push_back(ends.current[end].meter(1 / square(branch.max_kva[end]) / scale));
      power_meters.push_back(ends.voltage[end].meter(1));
      power_scales.insert(power_scales.end(), {scale, 1});
    }
  }
  limit.meters_end = static_cast<int>(meters.size());
  meters.insert(meters.end(), power_meters.begin(), power_meters.end());
  meter_scales.insert(meter_scales.end(), power_scales.begin(), power_scales.end());
  limit.power_meters_end = static_cast<int>(meters.size());
}

}  // namespace reconf
