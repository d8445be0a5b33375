#include "flow/balanced/terminals.hpp"

#include <cmath>

#include "grid/parallel.hpp"

namespace reconf {

Meter Phasor::meter(double factor) const {
  // The cross term holds I conj(V), which is P - jQ.
  const Complex cross = 2 * factor * per_current * std::conj(per_voltage);
  return {factor * std::norm(per_current), factor * std::norm(per_voltage), cross.real(),
          cross.imag()};
}

Terminals terminals(const Edge& edge, const Member& member, int fed_end) {
  const Branch& branch = member.branch;
  const int near = member.own(fed_end);
  const Referred own = refer(branch.z, branch.ratio, near);
  const Phasor near_voltage{0, 1};
  Phasor series{1, 0};
  if (edge.members.size() > 1) {
    const Referred whole = refer(edge.z, edge.ratio, fed_end);
    const double turns = whole.turns / own.turns;
    series = {turns * whole.z / own.z, (turns - 1) / own.z};
  }
  const Phasor far_voltage = near_voltage + own.z * series;
  const Complex half = end_admittance(branch, near);
  const double to_side = near == 1 ? 1 : branch.ratio;

  Terminals result;
  result.voltage[near] = (1 / to_side) * near_voltage;
  result.voltage[1 - near] = (1 / to_side) * far_voltage;
  result.current[near] = to_side * (half * near_voltage + -1.0 * series);
  result.current[1 - near] = to_side * (half * far_voltage + series);
  result.series = to_side * series;
  return result;
}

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

}  // namespace reconf
