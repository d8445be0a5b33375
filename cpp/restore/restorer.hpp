// Restoration within limits, for every fault of a configuration.
//
// Faults in one zone share a restoration. What limits keep out, times the hours of those faults, is
// the outage to add to that of evaluate/reliability.hpp, which takes every tie to be strong enough.
// So that one is a lower bound, and is the answer where no limit binds.
//
// A parallel unit that devices cut off is a zone of its own. If the others cannot carry everyone,
// they are one source beside the ties. Whoever is then left out is so from the time of the fault.

#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "restore/inheritance.hpp"
#include "support/control.hpp"

namespace reconf {

/// What follows the faults in one zone of the manual stage.
struct Contingency {
  std::vector<int> opened, closed;  // edges, to isolate and split; ties
  std::vector<int> waiting;         // nodes, for the repair
  double unreachable_kw = 0, limited_kw = 0;
  std::optional<Breach> limit;              // that more back-feed would break
  std::optional<Breach> broken;             // by the fault itself
  std::optional<double> survivors_loading;  // after the loss of a parallel unit, with all its load
};

/// The load that a fault keeps out in each span of its outage, and its zone's contingency.
struct FaultOutcome {
  Faults load_kw{};
  int contingency = -1;  // none if it is only a dead end that is opened
};

struct ContingencyList {
  std::vector<Contingency> contingencies;
  std::vector<FaultOutcome> by_edge, by_node;  // of the closed edges, and of the live nodes
  std::vector<double> outage_h;                // by node: the hours a year without supply
  std::map<int, int> by_unit;  // the contingency of each branch that is a zone of its own
};

/// One thread's restoration.
class Restorer {
 public:
  /// It remembers up to 2^`memory_bits` feeders, besides those of the last configuration.
  explicit Restorer(const Model& model, unsigned memory_bits = 0);
  Restorer(const Restorer&) = delete;  // its parts point at each other
  Restorer& operator=(const Restorer&) = delete;

  /// `closed` must be radial. The work is that of the feeders that differ from the last one's.
  void load(const std::uint8_t* closed);

  /// What a zone inherits (inheritance.hpp) nearly always keeps the limits, and so does what an
  /// estimate passes. `kAssumed` takes both on trust, which is several times as fast and serves to
  /// steer a search. `kConfirmed` trusts only what is safe, and what a large area inherits.
  enum class Subareas : std::uint8_t { kConfirmed, kAssumed };

  /// Whether to stop short, given the outage added so far and the share of the grid that is done.
  using Enough = std::function<bool(const Outage&, double)>;

  /// Works out the outage that limits add to each feeder's faults. False if it stopped short.
  bool add_outage(Subareas subareas, const Enough& enough = {});
  /// A lower bound if it stopped short.
  [[nodiscard]] const Outage& added(int feeder) const { return current_[feeder].outage; }

  /// Each restoration in it is confirmed. Unless `within_limits`, ties can carry any load.
  ContingencyList list(Control& control, bool within_limits = true);

  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return flow_.work() + work_; }

 private:
  /// Restorations are worked out on whole lines, so that splitting them changes no choice.
  struct WholeLines {
    Model model;
    std::vector<int> switches;  // as in JoinedLines
    std::vector<int> line_of;   // by edge of the split grid
  };
  static std::unique_ptr<WholeLines> whole_lines(const Model& model);

  struct Remembered {
    std::uint64_t key = 0;
    Outage outage;
    bool confirmed = false;  // nothing was assumed for it
  };

  /// Which inherited restorations go unchecked.
  enum class Trust : std::uint8_t { kNone, kSafe, kAll };

  /// Restores each zone of the feeder in `zones_` that has faults and ties, for as long as
  /// `visit(span, point, restored)` returns true. One that is taken on trust may lack its arcs.
  using ZoneVisit = std::function<bool(int, int, const Restored&)>;
  bool restore_zones(Trust trust, const ZoneVisit& visit);
  bool restore_zone(int point, Abilities stage, Trust trust, const ZoneVisit& visit);

  /// Calls `visit(zone, member)` for each parallel unit of that feeder that can fail and be cut
  /// off, for as long as that returns true.
  bool for_each_unit(const std::function<bool(const Zone&, const Member&)>& visit);
  /// The hours a year for which the other units are left to carry the load.
  static double hours_without(const Member& unit);

  /// A name for a feeder and all that its ties lead to, on which its outage depends; 0 for none.
  [[nodiscard]] std::uint64_t neighbourhood_key(int feeder) const;
  Remembered& slot(std::uint64_t key) { return memory_[(key >> 1U) & (memory_.size() - 1)]; }

  void list_feeder(Control& control, ContingencyList& list);
  void list_unit(const Zone& zone, const Member& unit, ContingencyList& list);
  Contingency describe(const Zone& zone, const Restored& restored);

  std::unique_ptr<WholeLines> whole_;  // null unless the model's lines are split
  const Grid* grid_;
  bool limited_;                      // whether limits can keep anyone out
  std::vector<std::uint8_t> loaded_;  // as given to `load`
  Layout layout_;
  PeakFlow flow_;
  Backfeed backfeed_;
  Zones zones_;
  std::array<Inheritance, 2> inheritance_;              // by stage
  std::vector<Restored> remote_;                        // the restorations of that stage
  std::vector<int> remote_at_;                          // by point: its zone's, or -1
  std::vector<Remembered> current_, memory_;            // by feeder; by key
  std::vector<std::pair<int, std::uint64_t>> unknown_;  // feeders that both lack, with their keys
  bool in_doubt_ = false;                               // of the feeder at hand
  double work_ = 0;
};

}  // namespace reconf
