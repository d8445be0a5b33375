// Energy not supplied (equations 2 and 3), SAIDI and SAIFI in one pass over a feeder.
//
// An outage is split into three spans: until remote switching, until manual switching, and until
// the repair. In each span, and leaving back-feed aside, a fault keeps out everything beyond the
// nearest upstream device of a certain kind: one that trips; one that trips or is remote; any.
// So fault hours flow up the tree until such a device stops them, and are multiplied there by the
// load beyond it. The number of faults, for SAIFI, flows like the first span.
//
// With back-feed, whoever waits for the repair is cut off in every configuration, so the third
// span is a constant (repair_wait.hpp). Ties under remote control shorten the second span for
// some buses (remote_backfeed.hpp).

#pragma once

#include <vector>

#include "evaluate/outage.hpp"
#include "evaluate/remote_backfeed.hpp"
#include "grid/feeder.hpp"

namespace reconf {

/// A grid's faults by arc. Read-only, and shared by all threads.
struct FaultTables {
  explicit FaultTables(const Grid& grid);

  struct Arc {
    bool manual;     // it has a manual switch and no other device
    Served served;   // at its head
    Faults sent;     // the arc's and its head's own faults that get to its tail
    Faults stopped;  // those that do not
    Faults passes;   // 1 where faults beyond the arc get through it, else 0
  };

  std::vector<Arc> arcs;
  std::vector<Faults> hanging;     // by arc: what gets to its tail while it is an open point
  std::vector<Faults> edge, node;  // without the constant span
  std::vector<Outage> constant;    // by part
  bool any_hanging = false;
  bool remote_ties = false;        // some configuration can be back-fed by remote control
  bool remote_spare_ties = false;  // and that through a spare part
};

/// One thread's reliability analysis.
class Reliability {
 public:
  Reliability(const Grid& grid, const FaultTables& tables);

  /// Without the constant of the feeder's part.
  Outage assess(const Feeder& feeder);

 private:
  struct Subtree {
    Faults faults;  // that get to its top
    Served served;
  };

  const Grid* grid_;
  const FaultTables* tables_;
  std::vector<Subtree> stack_;
  RemoteBackfeed backfeed_;
};

}  // namespace reconf
