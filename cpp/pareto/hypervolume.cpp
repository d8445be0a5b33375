#include "pareto/hypervolume.hpp"

#include <algorithm>
#include <utility>

#include "pareto/crowding.hpp"

namespace reconf {
namespace {

/// The volume that only this point covers: its box, less what the others cover of that.
double contribution(const std::vector<Values>& points, int point, const Values& reference,
                    int objectives) {
  std::vector<Values> clipped;
  for (int other = 0; other < std::ssize(points); ++other) {
    if (other == point) continue;
    Values corner{};
    for (int k = 0; k < objectives; ++k) corner[k] = std::max(points[other][k], points[point][k]);
    if (std::ranges::any_of(clipped, [&](const Values& c) { return covers(c, corner); })) continue;
    std::erase_if(clipped, [&](const Values& c) { return covers(corner, c); });
    clipped.push_back(corner);
  }
  double box = 1;
  for (int k = 0; k < objectives; ++k) box *= reference[k] - points[point][k];
  return box - hypervolume(std::move(clipped), reference, objectives);
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): at most four deep
double hypervolume(std::vector<Values> points, const Values& reference, int objectives) {
  if (points.empty()) return 0;
  const int last = objectives - 1;
  std::ranges::sort(points, {}, [&](const Values& point) { return point[last]; });
  if (objectives == 1) return reference[0] - points.front()[0];
  double volume = 0;
  double lowest = reference[0];
  for (auto point = points.begin(); point != points.end(); ++point) {
    const double top = point + 1 == points.end() ? reference[last] : point[1][last];
    lowest = std::min(lowest, (*point)[0]);
    if (top <= (*point)[last]) continue;
    const double slice = objectives == 2
                             ? reference[0] - lowest
                             : hypervolume({points.begin(), point + 1}, reference, last);
    volume += slice * (top - (*point)[last]);
  }
  return volume;
}

int least_contributor(const std::vector<Values>& points, int objectives) {
  const Bounds bounds(points);
  Values reference{};
  std::vector<bool> extreme(points.size());
  for (int k = 0; k < objectives; ++k) {
    const double range = bounds.high[k] - bounds.low[k];
    reference[k] = bounds.high[k] + (range > 0 ? range / 10 : 1);
    const auto best = std::ranges::min_element(points, {}, [&](const Values& v) { return v[k]; });
    extreme[best - points.begin()] = true;
  }
  int least = 0;
  std::pair<bool, double> lowest{true, kInfinity};
  for (int point = 0; point < std::ssize(points); ++point) {
    const std::pair<bool, double> rank{extreme[point],
                                       contribution(points, point, reference, objectives)};
    if (rank < lowest) {
      lowest = rank;
      least = point;
    }
  }
  return least;
}

}  // namespace reconf
