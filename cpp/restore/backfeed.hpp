// The back-feed of one isolated zone within limits.
//
// The dead area falls into *sections* between the devices that the stage can operate. A *source*
// is a tie from a healthy node into it, or what is left of parallel units. The aim is the most
// restored load, which is a hard problem, so these are tried in turn until one restores all that a
// tie can reach:
//
// 1. Each source takes the whole piece of the area that it leads to.
// 2. A restoration that is known to work nearby is taken over and extended.
// 3. The sources take one section after another, each at its own pace. Those that ran out of
//    sections rather than of capacity are then sped up, and all start again.
// 4. In a small area, branch and bound tries every way, within a budget. Like a crew, it pulls
//    the fuse of a lateral only if that does not fit, and never to make room for other load.
//
// Estimates steer all this, and each restoration that is kept is confirmed: see peak_flow.hpp.

#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "evaluate/outage.hpp"
#include "restore/peak_flow.hpp"

namespace reconf {

struct Restored {
  std::vector<int> sources;  // as arcs
  std::vector<int> arcs;     // that feed each back-fed node, a parent's before its child's
  Served served;
  Served kept_out;          // by limits
  bool whole = false;       // no node that a tie can reach is left dead
  bool had_margin = false;  // it is far from every limit
};

/// The restoration of a larger area, as far as it lies in this one.
struct Proposal {
  std::vector<int> arcs;
  bool in_any_case = false;  // as much of it as holds is taken, and nothing else is tried
};

class Backfeed {
 public:
  Backfeed(const Grid& grid, const Layout& layout, PeakFlow& flow);

  /// Isolates the zone and restores what it can; the flow is left in that state.
  ///
  /// What the `earlier` stage restored stays so, unless limits forbid it. The `proposal` is
  /// taken over if it holds. Either may be null.
  Restored restore(const Zone& zone, const Restored* earlier, const Proposal* proposal);

  /// In haste there is no branch and bound, which takes most of the time and gains little.
  void set_haste(bool hasty) { hasty_ = hasty; }
  /// Whether haste has made a difference since this was last asked.
  bool take_doubt() { return std::exchange(cut_short_, false); }

  /// After `restore`: whether some tie leads to a node, whatever the limits.
  [[nodiscard]] bool can_reach(int node) const { return reached_in_[node] == areas_found_; }

  /// After `restore`: the limit that feeding on would break. It spoils the flow's state.
  std::optional<Breach> next_breach();

 private:
  void find_dead_area();
  [[nodiscard]] bool passable(int arc) const;
  void add_onward_arcs(std::size_t first_new, std::vector<int>& arcs) const;
  [[nodiscard]] double backfed_weight(std::size_t first) const;
  [[nodiscard]] bool is_whole() const;

  void feed_whole_pieces();
  bool take_over(const Proposal& proposal);
  void grow(bool by_load);
  /// Whether the sources are on different feeders, and what they have taken does not meet.
  bool are_apart();
  void grow_at_several_paces();
  void branch_and_bound(std::size_t next, double so_far);
  /// Floods the dead area from the frontier's arcs from this one on, into `stack_` and `seen_`.
  double reachable_weight(std::size_t first_arc);
  /// Whether this arc of the frontier has only fuses, and no later arc leads to its head.
  [[nodiscard]] bool is_fused_lateral(std::size_t place);

  /// The last node to have been back-fed on a feeder that breaks a limit, or -1.
  int unconfirmed();
  /// Drops the last sections until the rest holds, and bans the one that made the difference.
  /// True if it dropped any.
  bool drop_until_confirmed();
  void extend_and_confirm();
  void confirm_and_extend();
  void keep_if_best();
  void drop_idle_spare_nodes();

  const Grid* grid_;
  const Layout* layout_;
  PeakFlow* flow_;
  Zone zone_;
  std::vector<int> sources_, reachable_;  // arcs; nodes
  std::vector<double> weight_;            // by node: what restoring it counts for
  double total_weight_ = 0, best_weight_ = 0;
  std::vector<int> best_;
  std::vector<int> banned_, frontier_, stack_, checked_;
  std::vector<std::uint64_t> seen_;        // by node: the stamp of the last flood that reached it
  std::vector<std::uint64_t> reached_in_;  // by node: the last dead area in which a tie reaches it
  std::uint64_t stamp_ = 0, areas_found_ = 0;
  int tries_left_ = 0;
  bool hasty_ = false, cut_short_ = false;
  bool branched_ = false;  // in the last growth, a source had a choice

  struct Grower {
    std::vector<int> queue;  // of arcs
    std::size_t next = 0;
    double clock = 0, pace = 1;
    bool stopped = false;  // by a limit
  };
  std::vector<Grower> growers_;  // by source
  std::vector<int> grower_of_;   // by back-fed node
};

}  // namespace reconf
