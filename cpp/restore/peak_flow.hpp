// The power flow of a grid while it is being restored, at the time step of highest consumption.
//
// It starts from the flow before the fault. Nodes are then interrupted, and back-fed a few at a
// time. Each such change gets an *estimate*: one pass of the sweep (evaluate/sweep_passes.hpp) over
// the path to the supply alone. For that, each node keeps the least voltage that its subtree needs.
// `confirm` is the full sweep, and it alone decides whether a restoration keeps the limits.
//
// An *excess* is the relative amount by which a squared current or voltage passes its limit. That
// limit is the emergency one, or the element's value before the fault if that was beyond it.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "restore/layout.hpp"

namespace reconf {

enum class Supply : std::uint8_t { kHealthy, kBackfed, kDead, kIsolated };

/// A limit of a node, or of the edge that feeds it.
struct Breach {
  enum Kind : std::uint8_t { kUndervoltage, kOvervoltage, kOvercurrent, kDiverged };

  Kind kind = kDiverged;
  int node = -1;
  int branch = -1;              // for a current
  double value = 0, limit = 0;  // in per unit or amperes
};

class PeakFlow {
 public:
  /// An excess up to this keeps the limit, so that what was at its limit before the fault still is.
  static constexpr double kTolerance = 1e-8;

  PeakFlow(const Model& model, const Layout& layout);

  /// Call it whenever the layout has changed. Feeders are solved when they are first needed.
  void forget_changed_feeders();

  /// Isolates a zone and leaves all beyond it dead, in place of any earlier fault.
  void isolate(const Zone& zone);

  /// Takes back all back-feed.
  void clear();

  /// Back-feeds the head of an arc, with all that closed edges join to it; if `to_devices`, only as
  /// far as the next devices that can be operated. Returns the estimated worst excess.
  double attach(int arc, bool to_devices);

  /// Back-feeds the heads of these arcs and no others. False, with the state spoilt, unless each
  /// leads from a live node to a dead one.
  bool replace_backfeed(const std::vector<int>& arcs);

  /// Takes back the back-feed of a node and of all beyond it.
  void detach(int node);

  /// Whether the feeder that a live node is on keeps every limit, by the full sweep.
  bool confirm(int node);

  /// The worst limit that this feeder breaks; it must have failed `confirm`.
  Breach worst_breach(int node);

  /// The worst limit that what is left of the faulted feeder breaks, having lost load or
  /// generation.
  std::optional<Breach> breach_before_zone();

  [[nodiscard]] Supply supply(int node) const { return supply_[node]; }
  [[nodiscard]] bool live(int node) const { return supply_[node] <= Supply::kBackfed; }
  [[nodiscard]] int feeding_arc(int node) const { return rows_[node].arc; }
  [[nodiscard]] int feeder_of(int node) const { return feeder_[node]; }

  /// Each node after the one that feeds it.
  [[nodiscard]] const std::vector<int>& backfed() const { return backfed_; }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// A node with the arc that feeds it. Flows are those that arrive through the series impedance.
  struct Row {
    int arc = -1, parent = -1;
    Complex load, shunt;  // the load of constant power
    double v2 = 1, p = 0, q = 0;
    double sent_p = 0, sent_q = 0, drop = 0;  // with the arc's losses; of v2 along it
    double needed = 0;  // the least v2 at the parent with which the subtree keeps its limits
  };

  /// The full sweep's own variables, so that it leaves the estimates as they are.
  struct Cell {
    double v2, p, q, drop;
  };

  struct Allowed {
    double v2_min, v2_max;
  };

  void solve_before_fault(int feeder);
  void list_feeder(int feeder);
  /// Sweeps the listed nodes until the sign of the worst excess is sure, or to full precision.
  /// Returns that excess, which is infinite if the sweep diverges.
  double sweep(bool precise);
  /// The same with the reactive power of the regulators left as it is.
  double iterate(bool precise);
  void gather_regulators();
  /// What a live node draws on top of its row's load, because of its voltage.
  [[nodiscard]] Complex varying_load(int node, double v2) const;
  double backward();
  [[nodiscard]] double loading2(int arc, double p, double q, double v2) const;

  /// Notes that `clear` has to put this node's row back as it was.
  void changing(int node);
  void feed(int arc);
  double refresh_backfed(std::size_t first);
  [[nodiscard]] bool feeds(int arc) const;
  void gather_shunts(int node);
  /// Works out a node's flow from those of its children, at the voltages so far.
  void refresh(int node);
  /// Works out its voltage from its parent's, and returns the excess of its current.
  double step_down(int node);
  /// Does both from a node to its supply and back, and returns the worst excess.
  double refresh_path(int node);

  const Grid* grid_;
  const SweepTables* tables_;
  const Layout* layout_;
  Zone zone_;
  std::vector<Row> before_, rows_;
  std::vector<Cell> cells_;
  VoltageControl control_;                // of the listed nodes
  std::vector<double> regulated_before_;  // by node: the Q before the fault, which estimates keep
  std::vector<Allowed> allowed_;          // by node
  std::vector<double> per_allowed2_;      // by edge: 1 over the squared loading that is allowed
  std::vector<std::uint64_t> solved_as_;  // by feeder: its key when it was solved, or 0
  std::vector<bool> converged_;           // by feeder, before the fault
  std::vector<Supply> supply_;
  std::vector<int> feeder_;  // by live node
  std::vector<std::uint8_t> changed_;
  std::vector<int> changed_nodes_, interrupted_, backfed_, listed_, path_;
  bool estimates_ready_ = false;  // those of the faulted feeder
  double work_ = 0;
};

}  // namespace reconf
