// The limits that hold during restoration: the emergency ones, or an element's value before the
// fault if that was beyond them.
//
// An *excess* is the relative amount by which a squared current or voltage passes its limit.
// Loadings are those of `PeakArcs`.

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "restore/peak_arcs.hpp"

namespace reconf {

/// A broken limit of a node, or of a branch. Where it is reported to users, `node` is a bus.
struct Breach {
  enum Kind : std::uint8_t { kUndervoltage, kOvervoltage, kOvercurrent, kDiverged };

  Kind kind = kDiverged;
  int node = -1;
  int branch = -1;              // for a current
  double value = 0, limit = 0;  // in per unit or amperes
  int step = 0;
};

class EmergencyLimits {
 public:
  /// An excess up to this keeps the limit, so that what was at its limit before the fault still is.
  static constexpr double kTolerance = 1e-8;

  struct Band {
    double v2_min, v2_max;
  };

  explicit EmergencyLimits(const Grid& grid)
      : grid_(&grid), bands_(grid.nodes.size()), per_allowed2_(grid.edges.size()) {}

  /// Gives a node and its edges their emergency limits.
  void reset(int node) {
    const Node& own = grid_->nodes[node];
    bands_[node] = {own.emergency_v_min * own.emergency_v_min,
                    std::pow(std::min(own.emergency_v_max, 1e6), 2)};
    for (const int arc : grid_->graph.arcs_from(node)) {
      per_allowed2_[arc / 2] = 1 / PeakArcs::limit2(grid_->edges[arc / 2]);
    }
  }

  /// Widens those of an arc and its head to their squared loading and voltage before the fault.
  void widen(int arc, double loading2, double v2) {
    Band& own = bands_[grid_->graph.head(arc)];
    own = {std::min(own.v2_min, v2), std::max(own.v2_max, v2)};
    if (loading2 * per_allowed2_[arc / 2] > 1) per_allowed2_[arc / 2] = 1 / loading2;
  }

  [[nodiscard]] const Band& band(int node) const { return bands_[node]; }
  /// The share of its rating that a member of an arc's edge may carry.
  [[nodiscard]] double allowed_loading(int arc, const Branch& member) const {
    const double widened2 = per_allowed2_[arc / 2] * PeakArcs::limit2(grid_->edges[arc / 2]);
    return member.emergency_loading / std::sqrt(widened2);
  }
  [[nodiscard]] double current_excess(int arc, double loading2) const {
    return loading2 * per_allowed2_[arc / 2] - 1;
  }

 private:
  const Grid* grid_;
  std::vector<Band> bands_;           // by node
  std::vector<double> per_allowed2_;  // by edge: 1 over the squared loading that is allowed
};

}  // namespace reconf
