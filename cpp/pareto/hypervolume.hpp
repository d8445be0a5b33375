#pragma once

#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// The volume between some points and a reference that all of them cover.
/// O(n^(objectives - 1) log n) by slicing: meant for the few leaders of a swarm.
double hypervolume(std::vector<Values> points, const Values& reference, int objectives);

/// Of non-dominated points, the one whose removal loses the least hypervolume. The reference lies
/// a tenth of each range beyond the worst values, and the best in an objective is chosen last.
int least_contributor(const std::vector<Values>& points, int objectives);

}  // namespace reconf
