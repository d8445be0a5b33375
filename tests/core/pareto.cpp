#include <algorithm>

#include "check.hpp"
#include "pareto/archive.hpp"
#include "pareto/hypervolume.hpp"
#include "pareto/topsis.hpp"
#include "support/random.hpp"

namespace reconf::tests {
namespace {

constexpr int kSide = 7;

/// Whole numbers near a plane, so that many are non-dominated and many tie.
std::vector<Values> lattice_points(Random& random, int objectives, int count) {
  std::vector<Values> points(count);
  for (Values& point : points) {
    double sum = 0;
    for (int k = 1; k < objectives; ++k) sum += point[k] = random.below(kSide);
    point[0] = std::clamp(3.0 * objectives - sum + random.below(2), 0.0, kSide - 1.0);
  }
  return points;
}

bool nowhere_worse(const Values& a, const Values& b) {
  return std::ranges::equal(a, b, std::less_equal{});
}

void archive_matches_comparing_all_pairs() {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int objectives = 1 + trial % 4;
    const auto points = lattice_points(random, objectives, 40);
    Archive archive(objectives);
    std::vector<Values> wanted;
    for (int k = 0; k < std::ssize(points); ++k) {
      archive.offer(points[k], k, {k});
      const auto beats = [&](const Values& v) {
        return v != points[k] && nowhere_worse(v, points[k]);
      };
      if (std::ranges::none_of(points, beats)) wanted.push_back(points[k]);
    }
    std::ranges::sort(wanted);
    wanted.erase(std::ranges::unique(wanted).begin(), wanted.end());
    check(archive.values() == wanted);
    std::vector<Point> all;
    all.reserve(points.size());
    for (int k = 0; k < std::ssize(points); ++k) all.push_back({points[k], k, {k}});
    Archive at_once(objectives);
    at_once.offer_all(all);
    check(std::ranges::equal(at_once.points(), archive.points(), {}, &Point::open, &Point::open));
    for (const Point& point : archive.points()) {
      check(point.switching == std::ranges::find(points, point.values) - points.begin());
    }
    for (const Values& probe : points) {
      double gap = -kInfinity;
      for (const Values& point : wanted) {
        double least = kInfinity;
        for (int k = 0; k < objectives; ++k) least = std::min(least, probe[k] - point[k]);
        gap = std::max(gap, least);
      }
      check(archive.gap(probe, {1, 1, 1, 1}).distance == gap);
    }
  }
}

void hypervolume_matches_counting_cells() {
  Random random(2);
  for (int objectives = 1; objectives <= 4; ++objectives) {
    const auto points = lattice_points(random, objectives, 12);
    int covered = 0;
    for (int cell = 0; cell < std::pow(kSide, objectives); ++cell) {
      Values corner{};
      for (int k = 0, rest = cell; k < objectives; ++k, rest /= kSide) corner[k] = rest % kSide;
      covered +=
          std::ranges::any_of(points, [&](auto& p) { return nowhere_worse(p, corner); }) ? 1 : 0;
    }
    check(hypervolume(points, {kSide, kSide, kSide, kSide}, objectives) == covered);
  }
  // The inner points alone cover 1 x 4, 4 x 1 and 4 x 0.5; the extremes cover less, and stay.
  check(least_contributor({{0, 10}, {1, 6}, {2, 5}, {6, 4.5}, {10, 4.4}}, 2) == 3);
}

void topsis_ranks_two_alternatives() {
  // Normalised, the first leads by 0.2 in one objective and trails by 7/13 in the other.
  check(!topsis_prefers({3, 12}, {4, 5}, {1, 1}));
  check(topsis_prefers({3, 12}, {4, 5}, {3, 1}));
  check(!topsis_prefers({3, 12}, {3, 12}, {1, 1}));
}

[[maybe_unused]] const bool kParetoAdded = add({{"archive", archive_matches_comparing_all_pairs},
                                                {"hypervolume", hypervolume_matches_counting_cells},
                                                {"topsis", topsis_ranks_two_alternatives}});

}  // namespace
}  // namespace reconf::tests
