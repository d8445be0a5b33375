// A grid's electrical data, laid out for bounds on its losses. Voltages are squared throughout.

#pragma once

#include <algorithm>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "search/proof/skeleton.hpp"

namespace reconf {

struct Interval {
  double low = 0, high = 0;

  /// The least that `factor` times a value in it can be.
  [[nodiscard]] double least(double factor) const { return factor * (factor > 0 ? low : high); }
  [[nodiscard]] Interval times(double factor) const { return {least(factor), -least(-factor)}; }
  [[nodiscard]] Interval hull(const Interval& other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  Interval& operator+=(const Interval& other) {
    return *this = {low + other.low, high + other.high};
  }
};

/// The active and reactive power that a shunt draws, and what of it is lost, for each unit of
/// voltage.
struct Shunt {
  double p = 0, q = 0, loss = 0;

  Shunt& operator+=(const Shunt& other) {
    return *this = {p + other.p, q + other.q, loss + other.loss};
  }
  /// Its losses, and its power at these marginal losses.
  [[nodiscard]] double cost(Complex marginal) const {
    return loss + marginal.real() * p + marginal.imag() * q;
  }
};

/// What some shunts may draw and lose at any voltages within their limits.
struct Draw {
  Interval p, q;
  double least_loss = 0;

  void add(const Shunt& shunt, const Interval& voltage) {
    p += voltage.times(shunt.p);
    q += voltage.times(shunt.q);
    least_loss += voltage.least(shunt.loss);
  }
};

struct FlowTables {
  /// `busbars` has, for each root that stands for a busbar, that node; and -1 for other nodes.
  FlowTables(const Model& model, const Skeleton& skeleton, const std::vector<int>& busbars,
             int most_groups);

  struct Arc {
    int head;
    double r, x, z2, gain;    // as in SweepArc
    Shunt at_head, at_tail;   // while it is closed; the first includes the node's own
    Shunt hanging;            // at its tail while it is open
    Draw if_closed, if_open;  // the same, with the laterals of its head

    [[nodiscard]] Interval x_over_r() const;
  };

  [[nodiscard]] int groups() const { return static_cast<int>(hours.size()); }

  std::vector<std::vector<int>> steps;  // by group
  std::vector<double> hours;            // by group
  std::vector<Arc> arcs;
  std::vector<Interval> voltage;  // by node: its limits
  // By node and group: the mean load; and that with the node's laterals.
  std::vector<Complex> loads, loads_with_laterals;
  std::vector<Complex> mean_load;  // by group: of a node that feeders share
  Interval x_over_r;               // of all edges
};

}  // namespace reconf
