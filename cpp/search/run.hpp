#pragma once

#include <cstdint>
#include <vector>

#include "pareto/archive.hpp"
#include "pareto/crowding.hpp"
#include "support/control.hpp"

namespace reconf {

/// What one run, or one part of it, may spend, and where it reports.
struct Allowance {
  Control* control;
  double deadline_s = kInfinity;  // on the clock of now_s()
  double share = 1;               // of the whole job's progress

  /// What one of the tasks that are left may spend, so that each gets its turn on these threads.
  [[nodiscard]] Allowance turn(std::size_t tasks_left, int threads) const {
    const std::size_t turns_left = (tasks_left + threads - 1) / threads;
    const double now = now_s();
    return {control, now + (deadline_s - now) / static_cast<double>(turns_left), share};
  }

  /// For a first stage that may take this part of the time left, and for all that follows it.
  [[nodiscard]] Allowance first(double part) const {
    const double now = now_s();
    return {control, now + (deadline_s - now) * part, share * part};
  }
  [[nodiscard]] Allowance rest(double part) const {
    return {control, deadline_s, share * (1 - part)};
  }

  /// True once cancelled or out of time.
  [[nodiscard]] bool spent() const {
    return control->cancelled() || (deadline_s < kInfinity && now_s() > deadline_s);
  }
};

/// Of several reasons, as for the parts of a grid, the one listed last is reported.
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

/// What one seed, or one enumeration, found and spent.
struct Run {
  explicit Run(int objectives) : front(objectives), initial(objectives) {}

  Archive front, initial;
  Bounds range;       // of the feasible configurations evaluated
  OpenEdges closest;  // the least violating configuration
  double violation = kInfinity;
  std::int64_t evaluations = 0;
  int iterations = 0;
  double seconds = 0;
  StopReason stop = StopReason::kExhausted;
  std::vector<Checkpoint> history;  // from iteration 0, the initial front
};

}  // namespace reconf
