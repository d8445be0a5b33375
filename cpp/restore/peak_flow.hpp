// The power flow of a grid while it is being restored, at the time step of highest consumption.
//
// It starts from the flow before the fault. Nodes are then interrupted, and back-fed a few at a
// time. Each such change gets an *estimate*: one pass of the sweep over the path to the supply
// alone. For that, each node keeps the least voltage that its subtree needs. `confirm` is the full
// sweep (peak_sweep.hpp), and it alone decides whether a restoration keeps the limits.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "restore/layout.hpp"
#include "restore/peak_sweep.hpp"

namespace reconf {

class PeakFlow {
 public:
  PeakFlow(const Model& model, const Layout& layout);
  PeakFlow(const PeakFlow&) = delete;  // its sweep reads its rows
  PeakFlow& operator=(const PeakFlow&) = delete;

  /// Call it whenever the layout has changed. Feeders are solved when they are first needed.
  void forget_changed_feeders();

  /// Isolates a zone and leaves all beyond it dead, in place of any earlier fault.
  void isolate(const Zone& zone);

  /// The feeder of a zone that is one parallel unit, if nobody is interrupted or moved.
  struct Survivors {
    double loading = 0;            // the highest of the other units, against its rating
    bool feed_in = false;          // they carry power towards the supply
    std::optional<Breach> breach;  // the worst, if `described`
    bool carry_all = true;         // within limits
  };
  Survivors without_unit(const Zone& zone, bool described);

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
  [[nodiscard]] double work() const { return work_ + sweep_.work(); }

 private:
  void solve_before_fault(int feeder);
  std::span<const int> live_nodes(int feeder);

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
  std::vector<PeakRow> before_, rows_;
  std::vector<double> regulated_before_;  // by node: the Q before the fault, which estimates keep
  std::vector<std::uint64_t> solved_as_;  // by feeder: its key when it was solved, or 0
  std::vector<bool> converged_;           // by feeder, before the fault
  std::vector<Supply> supply_;
  std::vector<int> feeder_;  // by live node
  std::vector<std::uint8_t> changed_;
  std::vector<int> changed_nodes_, interrupted_, backfed_, listed_, path_;
  PeakArcs arcs_;
  EmergencyLimits limits_;
  PeakSweep sweep_;
  bool estimates_ready_ = false;  // those of the faulted feeder
  double work_ = 0;
};

}  // namespace reconf
