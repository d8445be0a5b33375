// The full power flow of one feeder during restoration, at the time step of highest consumption.
//
// The passes and symbols are those of flow/balanced/sweep_passes.hpp. The kernel itself does not
// serve, since the tree changes by a few nodes between calls and is never laid out as a `Feeder`.
//
// 1. Start from the estimated voltages.
// 2. Backward: sum P and Q towards the supply, and note the worst excess over a limit.
// 3. Forward: take each drop off v2.
// 4. Repeat from 2 until v2 has converged, or the sign of the worst excess can no longer change.
//
// Round that go the loops of generators that hold a voltage, and then of tap controllers.

#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "evaluate/model.hpp"
#include "restore/emergency_limits.hpp"

namespace reconf {

enum class Supply : std::uint8_t { kHealthy, kBackfed, kDead, kIsolated };

/// What a node draws because of its voltage.
inline Complex varying_load(const Node& node, bool generates, double v2) {
  return node.peak_load.varying(v2) + (generates ? node.peak_generation.varying(v2) : 0.0);
}

/// Of v2 along an arc.
inline double voltage_drop(const SweepArc<double>& arc, double p, double q, double i2) {
  return 2 * (arc.r * p + arc.x * q + arc.half_z2 * i2);
}

/// A node with the arc that feeds it, and the estimate of what arrives through its impedance.
struct PeakRow {
  int arc = -1, parent = -1;
  Complex load, shunt;  // the load of constant power
  double v2 = 1, p = 0, q = 0;
  double sent_p = 0, sent_q = 0, drop = 0;  // with the arc's losses; of v2 along it
  double needed = 0;       // the least v2 at the parent with which the subtree keeps its limits
  double excess = -1;      // of its current
  bool generates = false;  // it was never interrupted, so its generators run
};

class PeakSweep {
 public:
  static constexpr double kWorkPerPass = 5;  // nominal nanoseconds for a node

  /// Its own variables for a node, so that it leaves the estimates as they are.
  struct Cell {
    double v2, p, q, drop;
  };

  /// `rows` are by node, and are read afresh by each call. Their shunts are those of the edges as
  /// operated.
  PeakSweep(const Model& model, const EmergencyLimits& limits, std::span<const PeakRow> rows,
            PeakArcs& arcs);

  /// `nodes` are the root and then the others, each after its parent. Taps start as operated, and
  /// are left where they end, until `put_taps_back`.
  /// Returns the worst excess, or infinity if it diverges. Unless `precise`, only the side of the
  /// tolerance that it lies on is sure.
  double solve(std::span<const int> nodes, bool precise);

  /// The limit that these nodes break the most, or divergence at `node`.
  Breach worst_breach(std::span<const int> nodes, int node);

  /// To where they stood before the last call.
  void put_taps_back();
  /// Or else they stay, and each one's arc is added to `moved`, with its offset before.
  void keep_taps(std::vector<std::pair<int, double>>& moved) const;

  /// What the last call found.
  [[nodiscard]] const Cell& cell(int node) const { return cells_[node]; }
  VoltageControl& control() { return control_; }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  void gather_banks(std::span<const int> nodes);
  /// The same as `solve`, with the taps left as they are.
  double regulate(std::span<const int> nodes, bool precise);
  /// And the reactive power of the regulators too.
  double iterate(std::span<const int> nodes, bool precise);
  double backward(std::span<const int> nodes);

  const Grid* grid_;
  const SweepTables* tables_;
  const EmergencyLimits* limits_;
  std::span<const PeakRow> rows_;
  PeakArcs* arcs_;
  std::vector<Cell> cells_;
  VoltageControl control_;
  TapControl taps_;                  // its places are positions in `nodes`
  std::vector<double> taps_before_;  // by member
  std::vector<int> banked_;          // the nodes that banks feed
  std::vector<int> place_of_;        // by node, in a grid with taps; may be stale
  double work_ = 0;
};

}  // namespace reconf
