#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "evaluate/objectives.hpp"
#include "pareto/point.hpp"

namespace reconf {

/// What is searched for, on whichever grid.
struct Goal {
  static constexpr std::size_t kUsualFront = 5000;  // more than a reader or a plot can tell apart

  std::vector<Objective> objectives;
  int max_switching = std::numeric_limits<int>::max();
  std::size_t max_front = kUsualFront;

  bool within_limits = false;  // back-feed; set only if an objective depends on it
  UnitCosts prices{};

  [[nodiscard]] int size() const { return static_cast<int>(objectives.size()); }

  /// A search holds more points than it may return, so that a small `max_front` does not blind it.
  [[nodiscard]] std::size_t working_front() const { return std::max(max_front, kUsualFront); }

  [[nodiscard]] Values values(const Measures& measures, int switching) const {
    Values values{};
    for (int k = 0; k < size(); ++k) values[k] = measures.value(objectives[k], switching, prices);
    return values;
  }
};

}  // namespace reconf
