// Restoration within limits, for every fault of a configuration.
//
// Faults in one zone share a restoration. What limits keep out, times the hours of those faults, is
// the outage to add to that of evaluate/reliability.hpp, which takes every tie to be strong enough.
// So that one is a lower bound, and is the answer where no limit binds.
//
// A parallel unit that devices cut off is a zone of its own. If the others cannot carry everyone,
// they are one source beside the ties. Whoever is then left out is so from the time of the fault.

#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "restore/backfeed.hpp"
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
  explicit Restorer(const Model& model);
  Restorer(const Restorer&) = delete;  // its parts point at each other
  Restorer& operator=(const Restorer&) = delete;

  /// `closed` must be radial, and must outlive the calls below.
  void load(const std::uint8_t* closed);

  /// A tie that carries a whole area nearly always carries each part of it that reaches the tie.
  /// `kAssumed` takes that on trust, which is several times as fast and serves to steer a search.
  enum class Subareas : std::uint8_t { kConfirmed, kAssumed };

  /// For each feeder, the outage that limits add to its faults. If `enough(sum so far)` is true,
  /// it stops short, and returns false.
  bool added_outage(Subareas subareas, std::vector<Outage>& by_feeder,
                    const std::function<bool(const Outage&)>& enough = {});

  ContingencyList list(const Control& control);

  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return flow_.work(); }

 private:
  /// Position `p` of a feeder gives two points, each with one device above it: its edge, `2p`, and
  /// then its node, `2p + 1`. A zone is named by its top point.
  struct Point {
    int parent = 0;
    std::array<int, 3> top{};       // of what is cut off in each span, before any back-feed
    Faults faults{};                // of the zones that start here
    int ties = 0, remote_ties = 0;  // that end in the subtree
    int restored = -1;              // this zone's at the remote stage
    int above = -1;    // the restoration of the nearest manual zone above, unless it was whole
    int carried = -1;  // the next point towards a tie that carried an area which holds this point
  };

  /// Restorations are worked out on whole lines, so that splitting them changes no choice.
  struct WholeLines {
    Model model;
    std::vector<int> switches;  // as in JoinedLines
    std::vector<std::uint8_t> closed;
    std::vector<int> turned;
  };
  static std::unique_ptr<WholeLines> whole_lines(const Model& model);

  struct Remembered {
    std::uint64_t key = 0;
    Outage outage;
  };

  void find_zones(int feeder);
  [[nodiscard]] Zone zone(int point, Abilities stage) const;
  [[nodiscard]] bool is_carried(int point) const;
  void mark_carried(int point, const Restored& restored);

  /// Restores each zone of a feeder that has faults and ties, for as long as
  /// `visit(span, point, restored)` returns true.
  template <class Visit>
  bool restore_zones(Subareas subareas, Visit visit);

  /// Calls `visit(zone, member)` for each parallel unit of a feeder that can fail and be cut off,
  /// for as long as that returns true.
  template <class Visit>
  bool for_each_unit(Visit visit);
  void list_unit(const Zone& zone, const Member& unit, ContingencyList& list);

  /// A name for a feeder and all that its ties lead to, on which its outage depends; 0 for none.
  [[nodiscard]] std::uint64_t neighbourhood_key(int feeder) const;
  Remembered& slot(std::uint64_t key) { return memory_[(key >> 1U) % memory_.size()]; }
  Contingency describe(const Zone& zone, const Restored& restored);

  std::unique_ptr<WholeLines> whole_;  // null unless the model's lines are split
  const Grid* grid_;
  bool limited_;  // whether limits can keep anyone out
  Layout layout_;
  PeakFlow flow_;
  Backfeed backfeed_;
  std::span<const int> nodes_;  // of the feeder whose zones have been found
  std::vector<Point> points_;
  std::vector<Restored> kept_;
  std::vector<Remembered> memory_;
  std::vector<std::pair<int, std::uint64_t>> unknown_;  // feeders that it lacks, with their keys
};

}  // namespace reconf
