#pragma once

#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// The points that an `Archive` would keep, sorted by their values. By a k-d tree, so that many
/// points of three or four objectives take about O(n log n) rather than the archive's O(n^2).
std::vector<Point> non_dominated(std::vector<Point> points, int objectives);

}  // namespace reconf
