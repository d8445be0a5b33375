#include "search/proof/stretches.hpp"

#include <algorithm>

namespace reconf {
namespace {

// Each stretch must be priced, but what it lists grows fast with its *depth*, the relative amount
// by which its limit passes its best. Neighbours are joined as long as that stays below the first
// of these, or grows by less than the second.
constexpr double kShallow = 2e-3, kDeeper = 1.2;

/// The points of the front's lower convex hull.
std::vector<int> lower_hull(const std::vector<Values>& points) {
  std::vector<int> hull;
  for (int k = 0; k < std::ssize(points); ++k) {
    while (hull.size() > 1) {
      const Values& a = points[hull[hull.size() - 2]];
      const Values& b = points[hull.back()];
      if ((b[0] - a[0]) * (points[k][1] - a[1]) > (b[1] - a[1]) * (points[k][0] - a[0])) break;
      hull.pop_back();
    }
    hull.push_back(k);
  }
  return hull;
}

/// For the corners between two points, weighted by the line through them.
Stretch between(const std::vector<Values>& points, int first, int last, int losses) {
  Stretch stretch{{points[first][1] - points[last][1], points[last][0] - points[first][0]}, 0};
  for (int k = first; k <= last; ++k) {
    if (k < last)
      stretch.limit = std::max(stretch.limit, stretch.weigh({points[k + 1][0], points[k][1]}));
    if (stretch.weigh(points[k]) >= stretch.best) continue;
    stretch.best = stretch.weigh(points[k]);
    stretch.point = k;
  }
  if (losses >= 0) stretch.most_losses = std::max(points[first][losses], points[last][losses]);
  return stretch;
}

double depth(const Stretch& stretch) {
  return 1 - stretch.best / stretch.limit;
}

}  // namespace

std::vector<Stretch> find_stretches(const Archive& front, const Goal& goal) {
  if (front.empty()) return {Stretch{{1}}};
  const std::vector<Values>& points = front.values();
  std::vector<Stretch> stretches;
  int losses = -1;
  for (int k = 0; k < goal.size(); ++k) {
    const int point = k == 0 ? 0 : static_cast<int>(points.size()) - 1;
    Stretch& end = stretches.emplace_back(Stretch{{}, points[point][k], points[point][k], point});
    end.weights[k] = 1;
    if (goal.objectives[k] != Objective::kLosses) continue;
    losses = k;
    end.most_losses = end.limit;
  }
  const std::vector<int> hull = lower_hull(points);
  for (std::size_t first = 0, last = 1; last < hull.size(); first = last++) {
    Stretch stretch = between(points, hull[first], hull[last], losses);
    for (double deepest = depth(stretch); last + 1 < hull.size(); ++last) {
      deepest = std::max(deepest, depth(between(points, hull[last], hull[last + 1], losses)));
      const Stretch longer = between(points, hull[first], hull[last + 1], losses);
      if (depth(longer) > std::max(kShallow, kDeeper * deepest)) break;
      stretch = longer;
    }
    stretches.push_back(stretch);
  }
  // No value is negative, so nothing lies beyond an end at 0. One stretch must remain, for the
  // configurations that equal the front.
  if (goal.size() == 2 && stretches[1].limit == 0) {
    stretches.erase(stretches.begin() + 1);
  } else if (goal.size() == 2 && stretches[0].limit == 0) {
    stretches.erase(stretches.begin());
  }
  return stretches;
}

}  // namespace reconf
