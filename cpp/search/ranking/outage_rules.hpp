// The two kinds of term in an outage; see outage_term.hpp. In both, `served` is the load or the
// customers that the objective counts, and an arc's `hanging` is what it adds to its tail's subtree
// while it is open. A *section* is a stretch of feeder between remote-controlled devices.

#pragma once

#include <utility>
#include <vector>

#include "grid/forest.hpp"

namespace reconf {

/// One span of an outage without back-feed: a fault keeps out all beyond the nearest device that
/// stops it. This is exact.
struct SpanRule {
  struct Subtree {
    double faults = 0;  // that no device stops on the way to its top
    double served = 0;

    Subtree operator+(const Subtree& b) const { return {faults + b.faults, served + b.served}; }
    Subtree operator-(const Subtree& b) const { return {faults - b.faults, served - b.served}; }
  };

  struct Arc {
    double at_tail, at_head;  // 1 if faults get through there, else 0
    double faults;
    Subtree hanging;
  };

  static Subtree lift(const Arc& arc, const Subtree& beyond) {
    return {(beyond.faults * arc.at_head + arc.faults) * arc.at_tail, beyond.served};
  }

  /// A chain that grows away from the supply.
  struct Chain {
    double zone = 0;      // what is served beyond the last device that stops faults
    double own = 1;       // 0 while that device lies above the loop, else 1
    double upstream = 0;  // faults that keep out whatever is added
    double outage = 0;

    void add(const Arc& arc) {
      cross(arc.at_tail);
      add_faults(arc.faults);
      cross(arc.at_head);
    }
    void add(const Subtree& node) {
      outage += upstream * node.served;
      zone += own * node.served;
      add_faults(node.faults);
    }
    [[nodiscard]] double ending_at(const Arc& open) const {
      return outage + open.hanging.faults * zone;
    }

    void cross(double passes) {
      zone *= passes;
      own = own > 1 - passes ? own : 1 - passes;
    }
    void add_faults(double faults) {
      outage += faults * zone;
      upstream += faults * own;
    }
  };

  /// A chain from within a feeder. Until it passes a device, its faults keep out all beyond the
  /// nearest device above, which holds the whole loop whichever edge is open.
  static Chain below(const Forest& forest, int node, const std::vector<Arc>& arcs,
                     const std::vector<Subtree>& subtrees) {
    for (int arc = forest.parent_arc(node); arc >= 0 && arcs[arc].at_head * arcs[arc].at_tail != 0;
         arc = forest.parent_arc(node)) {
      node = forest.grid().graph.tail(arc);
    }
    return {.zone = subtrees[node].served, .own = 0};
  }
};

/// What remote-controlled ties save. This is an estimate: it takes a section to be back-fed
/// whenever such a tie lies beyond it, wherever the tie leads.
struct BackfeedRule {
  struct Subtree {
    double hours = 0;  // between remote and manual switching, of faults in its top section
    double served = 0;
    double backfed =
        0;            // the part of `served` in sections below the top one that have a remote tie
    double ties = 0;  // open points under remote control

    Subtree operator+(const Subtree& b) const {
      return {hours + b.hours, served + b.served, backfed + b.backfed, ties + b.ties};
    }
    Subtree operator-(const Subtree& b) const {
      return {hours - b.hours, served - b.served, backfed - b.backfed, ties - b.ties};
    }
  };

  struct Arc {
    double at_tail, at_head, hours;
    Subtree hanging;
    bool remote_at_tail, remote_at_head;
  };

  static Subtree lift(const Arc& arc, Subtree beyond) {
    beyond.hours = (beyond.hours * arc.at_head + arc.hours) * arc.at_tail;
    if (arc.remote_at_tail || arc.remote_at_head) {
      beyond.backfed = beyond.ties > 0.5 ? beyond.served : 0;
    }
    return beyond;
  }

  struct Chain {
    double hours_here = 0, backfed_here = 0;  // in the last section
    double hours_before_tie = 0;              // of earlier sections with a tie beyond them
    double hours_after_tie = 0;               // of those without, so far
    double saved = 0, saved_by_next_tie = 0;

    void add(const Arc& arc) {
      if (arc.remote_at_tail) start_section();
      add_hours(arc.hours);
      if (arc.remote_at_head) start_section();
    }
    void add(const Subtree& node) {
      saved += node.served * hours_before_tie + node.backfed * hours_here;
      saved_by_next_tie += node.served * hours_after_tie;
      backfed_here += node.backfed;
      add_hours(node.hours);
      if (node.ties < 0.5) return;
      saved += std::exchange(saved_by_next_tie, 0);
      hours_before_tie += std::exchange(hours_after_tie, 0);
    }
    [[nodiscard]] double ending_at(const Arc& open) const {
      return -(saved + open.hanging.ties * saved_by_next_tie + open.hanging.hours * backfed_here);
    }

    void start_section() {
      hours_after_tie += std::exchange(hours_here, 0);
      backfed_here = 0;
    }
    void add_hours(double hours) {
      saved += hours * backfed_here;
      hours_here += hours;
    }
  };

  static Chain below(const Forest& /*forest*/, int /*node*/, const std::vector<Arc>& /*arcs*/,
                     const std::vector<Subtree>& /*subtrees*/) {
    return {};
  }
};

}  // namespace reconf
