#include "grid/parallel.hpp"

#include <cmath>

#include "grid/topology_error.hpp"

namespace reconf {

void set_equivalent(Edge& edge) {
  const Branch& first = edge.members.front().branch;
  edge.z = first.z;
  edge.ratio = first.ratio;
  edge.shunt = {end_admittance(first, 0), end_admittance(first, 1)};
  if (edge.members.size() == 1) return;

  const auto seen_from_end_1 = [](const Member& member) {
    return refer(member.branch.z, member.branch.ratio, member.own(1));
  };
  Complex own;
  Complex mutual;
  bool ratios_differ = false;
  for (const Member& member : edge.members) {
    const Referred side = seen_from_end_1(member);
    own += 1.0 / side.z;
    mutual += 1.0 / (side.z * side.turns);
    ratios_differ = ratios_differ || side.turns != first.ratio;
  }
  // Any ratio gives an exact equivalent; this one leaves the least to the shunts.
  if (ratios_differ) edge.ratio = std::abs(own) / std::abs(mutual);
  edge.z = 1.0 / (mutual * edge.ratio);
  edge.shunt = {};
  for (const Member& member : edge.members) {
    const Referred side = seen_from_end_1(member);
    const Complex half = end_admittance(member.branch, member.own(1));
    edge.shunt[0] += (half + (1 - side.turns / edge.ratio) / side.z) / (side.turns * side.turns);
    edge.shunt[1] += half + (1 - edge.ratio / side.turns) / side.z;
  }
  if (!std::isfinite(std::abs(edge.z + edge.shunt[0] + edge.shunt[1]))) {
    std::vector<int> loop;
    loop.reserve(edge.members.size());
    for (const Member& member : edge.members) loop.push_back(member.index);
    throw TopologyError(loop, {});
  }
}

Complex hanging_admittance(const Branch& branch, int end) {
  const Complex half = branch.half_shunt;
  return (half + half / (1.0 + branch.z * half)) / refer(branch.z, branch.ratio, end).scale;
}

Complex bypassed_admittance(const Branch& branch) {
  const double mismatch = 1 - 1 / branch.ratio;
  const Complex shunts = branch.half_shunt * (1 + 1 / (branch.ratio * branch.ratio));
  return mismatch == 0 ? shunts : shunts + mismatch * mismatch / branch.z;
}

}  // namespace reconf
