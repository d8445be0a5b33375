#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "evaluate/objectives.hpp"
#include "pareto/archive.hpp"
#include "support/control.hpp"

namespace reconf {

/// What is searched for, on whichever grid.
struct Goal {
  std::vector<Objective> objectives;
  int max_switching = std::numeric_limits<int>::max();
  std::size_t max_front = 5000;

  [[nodiscard]] int size() const { return static_cast<int>(objectives.size()); }

  /// A search holds more points than it may return, so that a small `max_front` does not blind it.
  [[nodiscard]] std::size_t working_front() const { return std::max<std::size_t>(max_front, 5000); }

  [[nodiscard]] Values values(const Measures& measures, int switching) const {
    Values values{};
    for (int k = 0; k < size(); ++k) values[k] = measures.value(objectives[k], switching);
    return values;
  }
};

/// What one run, or one part of it, may spend, and where it reports.
struct Allowance {
  Control* control;
  double deadline_s = kInfinity;  // on the clock of now_s()
  double share = 1;               // of the whole job's progress
};

/// In rising order of what a reader must be told first.
enum class StopReason : std::uint8_t {
  kExhausted,
  kStagnation,
  kMaxIterations,
  kWorkLimit,
  kTimeLimit,
  kInterrupted
};

/// A run's state after an iteration.
struct Checkpoint {
  std::int64_t evaluations;
  double seconds;
  std::vector<Values> entered;  // the points of its front that were not in the last one
};

struct Run {
  explicit Run(int objectives) : front(objectives), initial(objectives) {}

  Archive front, initial;
  OpenEdges closest;  // the least violating configuration
  double violation = kInfinity;
  std::int64_t evaluations = 0;
  int iterations = 0;
  double seconds = 0;
  StopReason stop = StopReason::kExhausted;
  std::vector<Checkpoint> history;  // from iteration 0, the initial front
};

}  // namespace reconf
