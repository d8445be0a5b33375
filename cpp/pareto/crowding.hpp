#pragma once

#include <cstddef>
#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// The lowest and highest value of each objective among some points.
struct Bounds {
  explicit Bounds(const std::vector<Values>& points);
  Values low, high;
};

/// NSGA-II's crowding distance of each point; infinite at the ends of each objective's range.
std::vector<double> crowding_distances(const std::vector<Values>& points, int objectives);

/// The `count` points left, in rising order, when the most crowded is dropped again and again.
/// The best in each objective go last. O(n log n).
std::vector<int> least_crowded(const std::vector<Values>& points, int objectives,
                               std::size_t count);

}  // namespace reconf
