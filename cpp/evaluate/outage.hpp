#pragma once

#include "grid/grid.hpp"

namespace reconf {

/// Who is supplied by some part of the grid.
struct Served {
  double load_kw = 0, customers = 0;

  Served& operator+=(const Served& other) {
    load_kw += other.load_kw;
    customers += other.customers;
    return *this;
  }
  Served& operator-=(const Served& other) {
    load_kw -= other.load_kw;
    customers -= other.customers;
    return *this;
  }
};

inline Served served_at(const Node& node) {
  return {node.load_kw, node.customers};
}

struct Outage {
  double ens = 0, saidi = 0, saifi = 0;

  /// These are out for so many hours a year more.
  void add_hours(double hours, const Served& served) {
    ens += hours * served.load_kw;
    saidi += hours * served.customers;
  }

  /// These faults all keep out the same buses.
  void add(const Faults& faults, const Served& served) {
    add_hours(faults[kUntilRemote] + faults[kUntilManual] + faults[kUntilRepair], served);
    saifi += faults[kFaultCount] * served.customers;
  }

  Outage& operator+=(const Outage& other) {
    ens += other.ens;
    saidi += other.saidi;
    saifi += other.saifi;
    return *this;
  }
};

/// The faults of an open edge that get to the node at one of its ends.
inline Faults hanging_faults(const Edge& edge, int end) {
  Faults faults{};
  for (const Member& member : edge.members) {
    if (member.hangs_from(end)) faults = faults + member.faults * lets_through(member.device(end));
  }
  return faults;
}

}  // namespace reconf
