// What follows each single fault, in the user's buses and branches.

#pragma once

#include <optional>
#include <vector>

#include "state/violations.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// The restoration that all faults between the same devices share.
struct ZoneRestoration {
  std::vector<int> opened, closed;  // branches, to isolate and split; ties
  std::vector<int> waiting;         // buses, for the repair
  double unreachable_kw = 0, limited_kw = 0;
  std::optional<Violation> limit;   // that more back-feed would break
  std::optional<Violation> broken;  // by the fault itself
};

struct BranchFault {
  int branch = 0;
  int zone = 0;
  double ens_kwh = 0;
};

struct FaultList {
  std::vector<BranchFault> faults;  // by falling waiting load, and then by falling ENS
  std::vector<ZoneRestoration> zones;
  std::vector<double> outage_h;  // by bus
};

FaultList list_faults(const Configuration& state, const Control& control);

/// The first of these configurations whose ENS within limits is not above `ceiling`.
std::optional<std::size_t> first_as_reliable(const NetworkModel& network,
                                             std::span<const OpenBranches> rows, double ceiling,
                                             ThreadPool& pool);

}  // namespace reconf
