#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// The lowest and highest value of each objective among some points.
struct Bounds {
  Bounds() = default;
  explicit Bounds(const std::vector<Values>& points) {
    for (const Values& point : points) include(point);
  }

  void include(const Values& point) {
    if (std::exchange(empty, false)) low = high = point;
    for (int k = 0; k < kMaxObjectives; ++k) {
      low[k] = std::min(low[k], point[k]);
      high[k] = std::max(high[k], point[k]);
    }
  }

  Values low{}, high{};
  bool empty = true;
};

/// NSGA-II's crowding distance of each point; infinite at the ends of each objective's range.
std::vector<double> crowding_distances(const std::vector<Values>& points, int objectives);

/// The `count` points left, in rising order, when the most crowded is dropped again and again.
/// The best in each objective go last. O(n log n).
std::vector<int> least_crowded(const std::vector<Values>& points, int objectives,
                               std::size_t count);

/// Every point's position: first the `count` least crowded, and then the others.
std::vector<int> spread_first(const std::vector<Values>& points, int objectives, std::size_t count);

/// Calls `visit(position)` in that order: for the first `count` in any case, and for the others
/// until `out_of_time()`. False if some were left out.
template <class OutOfTime, class Visit>
bool visit_spread_first(const std::vector<Values>& points, int objectives, std::size_t count,
                        OutOfTime out_of_time, Visit visit) {
  std::size_t done = 0;
  for (const int position : spread_first(points, objectives, count)) {
    if (done++ >= count && out_of_time()) return false;
    visit(position);
  }
  return true;
}

}  // namespace reconf
