#include "search/proof/flow_tables.hpp"

#include "search/proof/step_groups.hpp"

namespace reconf {
namespace {

constexpr double kLimitMargin = 1e-6;  // covers the tolerance of limits and the sweep's error
constexpr double kWithoutResistance = 1e100;  // stands for an infinite ratio

Interval voltage_limits(const Node& node) {
  if (node.source > 0) return {node.source * node.source, node.source * node.source};
  return {node.v_min * node.v_min * (1 - kLimitMargin),
          node.v_max * node.v_max * (1 + kLimitMargin)};
}

Shunt shunt_of(Complex admittance, double loss) {
  return {admittance.real(), -admittance.imag(), loss};
}

}  // namespace

Interval FlowTables::Arc::x_over_r() const {
  if (r > 0) return {x / r, x / r};
  return {x < 0 ? -kWithoutResistance : 0, x > 0 ? kWithoutResistance : 0};
}

FlowTables::FlowTables(const Model& model, const Skeleton& skeleton,
                       const std::vector<int>& busbars, int most_groups)
    : steps(group_steps(model.grid, most_groups)), hours(steps.size()) {
  const Grid& grid = model.grid;
  const Timeline& timeline = *grid.timeline;
  std::vector<double> means(steps.size() * timeline.shapes());  // by shape and group
  for (int group = 0; group < groups(); ++group) {
    for (const int step : steps[group]) hours[group] += timeline.hours()[step];
    for (int shape = 0; shape < timeline.shapes() && hours[group] > 0; ++shape) {
      for (const int step : steps[group]) {
        means[shape * groups() + group] +=
            timeline.shape(shape)[step] * timeline.hours()[step] / hours[group];
      }
    }
  }
  for (int node = 0; node < grid.graph.size(); ++node) {
    voltage.push_back(voltage_limits(grid.nodes[busbars[node] < 0 ? node : busbars[node]]));
    for (int group = 0; group < groups(); ++group) {
      Complex& load = loads.emplace_back();
      for (const Demand& demand : grid.nodes[node].demands) {
        load += Complex(demand.p * means[demand.p_shape * groups() + group],
                        demand.q * means[demand.q_shape * groups() + group]);
      }
    }
  }

  for (int a = 0; a < 2 * std::ssize(grid.edges); ++a) {
    const SweepArc<double>& series = model.sweep.arcs[a];
    const auto shunts = model.sweep.general ? model.sweep.shunts[a] : SweepTables::Shunts{};
    Arc& arc = arcs.emplace_back(Arc{grid.graph.head(a),
                                     series.r,
                                     series.x,
                                     2 * series.half_z2,
                                     series.gain,
                                     shunt_of(shunts.head, shunts.head_loss),
                                     shunt_of(shunts.tail, shunts.tail.real()),
                                     shunt_of(shunts.hanging, shunts.hanging.real()),
                                     {},
                                     {}});
    arc.if_open.add(arc.hanging, voltage[grid.graph.tail(a)]);
    x_over_r = x_over_r.hull(arc.x_over_r());
  }
  for (int a = 0; a < std::ssize(arcs); ++a) {
    const auto add = [&](int closed) {
      arcs[a].if_closed.add(arcs[closed].at_head, voltage[grid.graph.head(closed)]);
      arcs[a].if_closed.add(arcs[closed].at_tail, voltage[grid.graph.tail(closed)]);
    };
    add(a);
    std::ranges::for_each(skeleton.laterals[arcs[a].head], add);
  }
  loads_with_laterals = loads;
  for (int node = 0; node < grid.graph.size(); ++node) {
    for (const int arc : skeleton.laterals[node]) {
      for (int group = 0; group < groups(); ++group) {
        loads_with_laterals[node * groups() + group] += loads[arcs[arc].head * groups() + group];
      }
    }
  }
  mean_load.resize(groups());
  for (const int node : skeleton.shared) {
    for (int group = 0; group < groups(); ++group) {
      mean_load[group] += loads_with_laterals[node * groups() + group] /
                          static_cast<double>(skeleton.shared.size());
    }
  }
}

}  // namespace reconf
