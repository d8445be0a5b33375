// The limits that hold during restoration: the emergency ones, or an element's value before the
// fault if that was beyond them.
//
// An *excess* is the relative amount by which a squared current or voltage passes its limit.

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "grid/grid.hpp"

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
    const Restoration& rules = grid_->restoration;
    const double v_min = rules.emergency_v_min.value_or(grid_->nodes[node].v_min);
    bands_[node] = {v_min * v_min, std::pow(std::min(grid_->nodes[node].v_max, 1e6), 2)};
    for (const int arc : grid_->graph.arcs_from(node)) {
      per_allowed2_[arc / 2] = 1 / (rules.emergency_loading * rules.emergency_loading);
    }
  }

  /// Widens those of an arc and its head to their squared loading and voltage before the fault.
  void widen(int arc, double loading2, double v2) {
    Band& own = bands_[grid_->graph.head(arc)];
    own = {std::min(own.v2_min, v2), std::max(own.v2_max, v2)};
    if (loading2 * per_allowed2_[arc / 2] > 1) per_allowed2_[arc / 2] = 1 / loading2;
  }

  [[nodiscard]] const Band& band(int node) const { return bands_[node]; }
  [[nodiscard]] double allowed_loading(int arc) const {
    return 1 / std::sqrt(per_allowed2_[arc / 2]);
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
