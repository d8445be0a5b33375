// Interval arithmetic on the branch flow equations. A trunk's arc carries the loads that can only
// be fed through it, any part of those that may be, and any part of the losses.

#include "search/proof/busbar_voltage.hpp"

#include <algorithm>
#include <ranges>

namespace reconf {
namespace {

constexpr double kRoundingOfVoltage = 1e-9;  // for rounding

struct PowerRange {
  Interval p, q;

  PowerRange& operator+=(const PowerRange& other) {
    p += other.p;
    q += other.q;
    return *this;
  }
  [[nodiscard]] PowerRange hull(const PowerRange& other) const {
    return {p.hull(other.p), q.hull(other.q)};
  }
};

PowerRange drawn(const Shunt& shunt, const Interval& voltage) {
  return {voltage.times(shunt.p), voltage.times(shunt.q)};
}

Interval squared(const Interval& value) {
  const double nearest = std::clamp(0.0, value.low, value.high);
  return {nearest * nearest, std::max(value.low * value.low, value.high * value.high)};
}

/// What a node draws in a group of time steps, with the shunts at its own end of each edge.
PowerRange draw_of(const ProofGrid& grid, int node, int group) {
  const Timeline& timeline = *grid.grid().timeline;
  const Node& own = grid.grid().nodes[node];
  PowerRange flow{{kInfinity, -kInfinity}, {kInfinity, -kInfinity}};
  for (const int step : grid.flow.steps[group]) {
    const Complex load = timeline.load_at(own.demands, step);
    flow = flow.hull({{load.real(), load.real()}, {load.imag(), load.imag()}});
  }
  const Interval& voltage = grid.flow.voltage[node];
  flow += drawn({own.shunt.real(), -own.shunt.imag()}, voltage);
  for (const int arc : grid.grid().graph.arcs_from(node)) {
    const Edge& edge = grid.grid().edges[arc / 2];
    const PowerRange closed = drawn(grid.flow.arcs[arc].at_tail, voltage);
    const bool stays_closed = edge.closed && !edge.switchable;
    flow += stays_closed ? closed : closed.hull(drawn(grid.flow.arcs[arc].hanging, voltage));
  }
  return own.spare ? flow.hull({}) : flow;
}

/// By node of a trunk: what arrives there, but for series losses.
std::vector<PowerRange> lossless_flows(const ProofGrid& grid, int group) {
  const Grid& cut = grid.grid();
  const auto add_up = [&](auto& by_node) {
    for (const int arc : grid.cut.trunk_arcs | std::views::reverse) {
      by_node[cut.graph.tail(arc)] += by_node[cut.graph.head(arc)];
    }
  };
  std::vector<PowerRange> flows(cut.nodes.size());
  std::vector<PowerRange> all(cut.parts);
  std::vector<PowerRange> any(cut.parts);
  for (int node = 0; node < cut.graph.size(); ++node) {
    flows[node] = draw_of(grid, node, group);
    all[cut.part_of[node]] += flows[node];
    any[cut.part_of[node]] += flows[node].hull({});
  }
  add_up(flows);
  for (int part = 0; part < cut.parts; ++part) {
    const auto from_trunk = [&](const Head& head) {
      return head.busbar >= 0 && cut.part_of[head.root] == part;
    };
    if (std::ranges::none_of(grid.cut.heads, from_trunk)) continue;
    std::vector<int> heads_below(cut.nodes.size());
    int heads = 0;
    for (const Head& head : grid.cut.heads) {
      if (cut.part_of[head.root] != part) continue;
      ++heads;
      if (head.busbar >= 0) ++heads_below[head.busbar];
    }
    add_up(heads_below);
    for (const int arc : grid.cut.trunk_arcs) {
      const int node = cut.graph.head(arc);
      if (heads_below[node] > 0) flows[node] += heads_below[node] == heads ? all[part] : any[part];
    }
  }
  return flows;
}

/// By node of a trunk: a range that holds the ratio of x to r of each edge beyond it.
std::vector<Interval> ratios_beyond(const ProofGrid& grid) {
  Interval of_feeders;
  std::vector<std::uint8_t> in_trunk(grid.grid().edges.size());
  for (const int arc : grid.cut.trunk_arcs) in_trunk[arc / 2] = 1;
  for (std::size_t edge = 0; edge < in_trunk.size(); ++edge) {
    if (in_trunk[edge] == 0) of_feeders = of_feeders.hull(grid.flow.arcs[2 * edge].x_over_r());
  }
  std::vector<Interval> ratios(grid.grid().nodes.size(), of_feeders);
  for (const int arc : grid.cut.trunk_arcs | std::views::reverse) {
    Interval& above = ratios[grid.grid().graph.tail(arc)];
    above = above.hull(ratios[grid.flow.arcs[arc].head]).hull(grid.flow.arcs[arc].x_over_r());
  }
  return ratios;
}

/// The most that all series impedances together lose at one time step of a group.
double most_series_losses(const ProofGrid& grid, int group, double most_losses) {
  double least_in_shunts = 0;  // the equivalent of parallel branches may have a negative one
  for (const FlowTables::Arc& arc : grid.flow.arcs) {
    least_in_shunts +=
        std::min(arc.if_closed.least_loss, 0.0) + std::min(arc.if_open.least_loss, 0.0);
  }
  const Timeline& timeline = *grid.grid().timeline;
  for (int step = 0; step < timeline.steps(); ++step) {
    most_losses -= least_in_shunts * timeline.hours()[step];
  }
  double shortest = kInfinity;
  for (const int step : grid.flow.steps[group])
    shortest = std::min(shortest, timeline.hours()[step]);
  return most_losses / shortest;
}

}  // namespace

std::vector<Interval> trunk_voltages(const ProofGrid& grid, int group, double most_losses) {
  std::vector<Interval> voltages = grid.flow.voltage;
  const double losses = most_series_losses(grid, group, most_losses);
  if (!(losses < kInfinity)) return voltages;
  const std::vector<PowerRange> flows = lossless_flows(grid, group);
  const std::vector<Interval> ratios = ratios_beyond(grid);
  for (const int arc : grid.cut.trunk_arcs) {
    const FlowTables::Arc& own = grid.flow.arcs[arc];
    PowerRange flow = flows[own.head];
    flow += {{0, losses}, ratios[own.head].times(losses)};
    Interval power2 = squared(flow.p);
    power2 += squared(flow.q);
    Interval without_current = voltages[grid.grid().graph.tail(arc)].times(own.gain);
    without_current += flow.p.times(-2 * own.r);
    without_current += flow.q.times(-2 * own.x);
    Interval& voltage = voltages[own.head];
    for (int pass = 0; pass < 2 && voltage.low > 0; ++pass) {  // the second uses the first's result
      const Interval narrower = {
          std::max(voltage.low,
                   without_current.low - own.z2 * power2.high / voltage.low - kRoundingOfVoltage),
          std::min(voltage.high,
                   without_current.high - own.z2 * power2.low / voltage.high + kRoundingOfVoltage)};
      if (narrower.low <= narrower.high) voltage = narrower;
    }
  }
  return voltages;
}

}  // namespace reconf
