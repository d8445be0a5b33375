// The power flow of a grid while it is being restored, at the time step of highest consumption.
//
// It starts from the flow before the fault. Nodes are then interrupted, and back-fed a few at a
// time. There are three ways to tell whether that keeps the limits, each dearer than the one
// before:
//
// 1. The *spare capacity* along the path to the supply, less all that has been added since it was
//    worked out. It takes no time, and settles most sections until a limit is near.
// 2. An *estimate*: the sweep over the changed nodes and their paths to the supply alone. For that,
//    each node keeps the least voltage that its subtree needs.
// 3. The full sweep (peak_sweep.hpp).
//
// The first only steers. A restoration is kept if it `holds`: by an estimate that is farther from
// every limit than it can be wrong, or else by the full sweep.

#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "restore/layout.hpp"
#include "restore/peak_sweep.hpp"

namespace reconf {

class PeakFlow {
 public:
  PeakFlow(const Model& model, const Layout& layout);
  PeakFlow(const PeakFlow&) = delete;  // its sweep reads its rows
  PeakFlow& operator=(const PeakFlow&) = delete;

  /// Call it with the nodes of the feeders that the layout has changed, and no zone isolated.
  /// Feeders are solved when they are first needed.
  void forget(std::span<const int> nodes);

  /// How far `holds` relies on estimates.
  enum class Proof : std::uint8_t {
    kNone,      // there are no limits
    kEstimate,  // also where taps or voltages change the flows in ways that it does not follow
    kSafe
  };
  void require(Proof proof) { proof_ = proof; }

  /// Isolates a zone and leaves all beyond it dead, in place of any earlier fault.
  void isolate(const Zone& zone);

  /// The feeder of a zone that is one parallel unit, if nobody is interrupted or moved.
  struct Survivors {
    double loading = 0;            // the highest of the other units, against its rating
    bool feed_in = false;          // they carry power towards the supply
    std::optional<Breach> breach;  // the worst, if `described`
    bool carry_all = true;         // within limits

    /// Less load would only add to what they carry towards the supply.
    [[nodiscard]] bool must_shed() const { return !carry_all && !feed_in; }
  };
  Survivors without_unit(const Zone& zone, bool described);

  /// Takes back all back-feed.
  void clear();

  /// Back-feeds the head of an arc, with all that closed edges join to it; if `to_devices`, only as
  /// far as the next devices that can be operated. Returns the estimated worst excess.
  double attach(int arc, bool to_devices);

  /// What has been counted against a feeder's spare capacity. A search that takes its last
  /// attachment back may reset it, if it has been `backtracking` since the last `clear`.
  struct Spent {
    double kva = 0, drop = 0;
    double most_drop = 0;  // that the second may reach
  };
  Spent& spent(int feeder) { return host(feeder).spent; }
  void backtracking() { backtracking_ = true; }

  /// Whether all that `holds` has passed since the last `clear` was far from the limits.
  [[nodiscard]] bool had_margin() const { return had_margin_; }
  /// Whether `holds` has been less strict than `kSafe` since this was last asked.
  bool take_doubt() { return std::exchange(in_doubt_, false); }

  /// Back-feeds the heads of these arcs and no others. False, with the state spoilt, unless each
  /// leads from a live node to a dead one.
  bool replace_backfeed(const std::vector<int>& arcs);

  /// Takes back the back-feed of a node and of all beyond it.
  void detach(int node);

  /// Whether the feeder that a live node is on keeps every limit.
  bool holds(int node);

  /// The worst limit that this feeder breaks; it must have failed `holds`.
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
  /// What has happened to a feeder since the last `clear`.
  struct Host {
    std::vector<int> stale;  // nodes whose flows have changed since its last estimate
    Spent spent;
    bool clearly_holds = false;  // if nothing is stale
    std::uint64_t stamp = 0;
  };

  /// At a node, in terms of its host's sums.
  struct Spare {
    double most_kva = 0, v2 = 0;  // that may be added in all; with no drop added
    Complex z;                    // of its path
    std::uint64_t stamp = 0;
  };

  /// A feeder before the fault.
  struct Healthy {
    bool solved = false, converged = false;
    double current = -1, overvoltage = -1;  // the worst excesses
  };

  /// The arc with the least spare capacity on a node's path, before the fault.
  struct Bottleneck {
    Complex flow;
    double kva = kInfinity, spare_kva = kInfinity;  // its limit, and what is left of that
  };

  struct Estimate {
    double current = -1, voltage = -1;  // the worst excesses
    double change = 0;                  // the largest of any v2 in the last pass
    bool recovering = false;            // that pass started from voltages far too low

    [[nodiscard]] double worst() const { return std::max(current, voltage); }
  };

  void solve_before_fault(int feeder);
  std::span<const int> live_nodes(int feeder);

  /// Notes that `clear` has to put this node's row back as it was.
  void changing(int node);
  void feed(int arc);
  Host& host(int feeder);
  void make_stale(int node);
  /// Counts the back-fed nodes from this one on against the spare capacity. False if it runs out.
  bool spend(std::size_t first);
  void note_spare_capacity(int feeder, std::size_t first);
  void find_bottlenecks(int feeder);
  /// Whether what has been back-fed through this node's tie surely overloads that one's feeder.
  [[nodiscard]] bool overloads_host(int node) const;
  /// Brings the stale nodes and their paths up to date, and leaves those in `path_`.
  Estimate estimate(int feeder);
  bool is_clear(int feeder, const Estimate& found);
  /// The full sweep. If it holds and `keep_taps`, estimates go on from where its taps stand.
  bool confirm(int node, bool keep_taps = false);
  [[nodiscard]] bool feeds(int arc) const;
  void gather_shunts(int node);
  /// Works out a node's flow from those of its children, at the voltages so far.
  void refresh(int node);
  /// Works out its voltage from its parent's, and the excess of its current.
  void step_down(int node, Estimate& found);

  const Grid* grid_;
  const SweepTables* tables_;
  const Layout* layout_;
  Zone zone_;
  std::vector<PeakRow> before_, rows_;
  std::vector<double> regulated_before_;  // by node: the Q before the fault, which estimates keep
  std::vector<Healthy> healthy_;          // by feeder
  std::vector<Host> hosts_;               // likewise
  std::vector<Spare> spare_;              // by node
  std::vector<Bottleneck> bottlenecks_;   // likewise
  std::vector<int> entry_;                // by back-fed node: the one at which its tie enters
  std::vector<Complex> drawn_;            // by such an entry: all the load through it
  std::vector<std::pair<int, double>> moved_taps_;  // arcs, with their offsets before
  std::vector<Supply> supply_;
  std::vector<int> feeder_;  // by live node
  std::vector<std::uint8_t> changed_, on_path_;
  std::vector<int> changed_nodes_, interrupted_, backfed_, listed_, path_;
  PeakArcs arcs_;
  EmergencyLimits limits_;
  PeakSweep sweep_;
  Proof proof_ = Proof::kSafe;
  bool backtracking_ = false, had_margin_ = true, in_doubt_ = false;
  std::uint64_t stamp_ = 1;  // of the last `clear`
  double work_ = 0;
};

}  // namespace reconf
