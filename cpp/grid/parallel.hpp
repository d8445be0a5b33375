#pragma once

#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// A branch or edge as one of its ends, the *near* one, sees it: with V the near voltage and I the
/// series current towards it, the far voltage is `turns * (V + z * I)`.
struct Referred {
  Complex z;
  double turns = 1;
  double scale = 1;  // by which impedances on the to side were multiplied
};

inline Referred refer(Complex z, double ratio, int near_end) {
  if (near_end == 1) return {z, ratio, 1};
  return {z * (ratio * ratio), 1 / ratio, ratio * ratio};
}

/// Sets an edge's impedance, ratio and shunts to the two-port equivalent of its members.
/// Throws TopologyError if they have none.
void set_equivalent(Edge& edge);

/// The shunt admittance at one end of a closed branch, as that end's bus sees it.
inline Complex end_admittance(const Branch& branch, int end) {
  return branch.half_shunt / refer(branch.z, branch.ratio, end).scale;
}

/// The admittance of a branch that hangs from one end, as that end's bus sees it.
Complex hanging_admittance(const Branch& branch, int end);

/// The current that it then draws for each unit of that bus's voltage, referred to its to side.
inline double hanging_current(const Branch& branch, int end) {
  return std::abs(hanging_admittance(branch, end)) * (end == 0 ? branch.ratio : 1);
}

/// The admittance of a branch with both ends on one node.
Complex bypassed_admittance(const Branch& branch);

}  // namespace reconf
