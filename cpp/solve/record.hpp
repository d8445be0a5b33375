// What searches find, in the user's branches. Unlike a `Run`, it means the same on every model of
// a network, in every process and in a saved file.

#pragma once

#include <cstdint>
#include <vector>

#include "search/run.hpp"
#include "state/network_model.hpp"

namespace reconf {

struct Points {
  int objectives = 0;
  std::vector<Values> values;
  std::vector<OpenBranches> opened;
  bool thinned = false;
};

/// A run after each of its iterations, from 0.
struct History {
  std::vector<std::int64_t> evaluations;
  std::vector<double> seconds;
  std::vector<Values> entered;  // the points that were new on the front at the end of one
  std::vector<int> entered_at;  // that iteration
};

/// One seed's run.
struct Record {
  std::uint64_t seed = 0;
  Points front, initial;
  OpenBranches closest;  // the least violating configuration
  double violation = kInfinity;
  std::int64_t evaluations = 0;
  double seconds = 0;
  StopReason stop = StopReason::kExhausted;
  History history;
  std::vector<bool> varied;  // by objective: whether its feasible values differed
};

}  // namespace reconf
