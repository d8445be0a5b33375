#include "pareto/crowding.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "support/order.hpp"

namespace reconf {
namespace {

/// Each point's neighbours in each objective, as linked lists.
class Neighbours {
 public:
  // The crowding distances of the worst point in an objective, and of the best.
  static constexpr double kAtWorstEnd = 1e100, kAtBestEnd = 1e200;

  Neighbours(const std::vector<Values>& points, int objectives)
      : points_(points), bounds_(points), links_(points.size()) {
    for (int k = 0; k < objectives; ++k) {
      if (points.empty() || bounds_.high[k] <= bounds_.low[k]) continue;
      varying_.push_back(k);
      const auto order = rising_order(points.size(), [&](int point) { return points[point][k]; });
      for (std::size_t at = 0; at < order.size(); ++at) {
        links_[order[at]][k] = {at > 0 ? order[at - 1] : -1,
                                at + 1 < order.size() ? order[at + 1] : -1};
      }
    }
  }

  [[nodiscard]] double distance(int point) const {
    double sum = 0;
    for (const int k : varying_) {
      const auto [below, above] = links_[point][k];
      if (below < 0 || above < 0) {
        sum += below < 0 ? kAtBestEnd : kAtWorstEnd;
      } else {
        sum += (points_[above][k] - points_[below][k]) / (bounds_.high[k] - bounds_.low[k]);
      }
    }
    return sum;
  }

  /// Unlinks a point, then calls `changed` for each of its neighbours.
  template <class Changed>
  void remove(int point, Changed changed) {
    for (const int k : varying_) {
      const auto [below, above] = links_[point][k];
      if (below >= 0) links_[below][k].second = above;
      if (above >= 0) links_[above][k].first = below;
    }
    for (const int k : varying_) {
      for (const int other : {links_[point][k].first, links_[point][k].second}) {
        if (other >= 0) changed(other);
      }
    }
  }

 private:
  const std::vector<Values>& points_;
  Bounds bounds_;
  std::vector<int> varying_;
  std::vector<std::array<std::pair<int, int>, kMaxObjectives>> links_;
};

}  // namespace

std::vector<double> crowding_distances(const std::vector<Values>& points, int objectives) {
  const Neighbours neighbours(points, objectives);
  std::vector<double> distances(points.size());
  for (int point = 0; point < std::ssize(points); ++point) {
    distances[point] = neighbours.distance(point);
    if (distances[point] >= Neighbours::kAtWorstEnd) distances[point] = kInfinity;
  }
  return distances;
}

std::vector<int> least_crowded(const std::vector<Values>& points, int objectives,
                               std::size_t count) {
  Neighbours neighbours(points, objectives);
  std::vector<double> distances(points.size());
  std::set<std::pair<double, int>> left;
  const auto rank = [&](int point) {
    left.erase({distances[point], point});
    left.emplace(distances[point] = neighbours.distance(point), point);
  };
  for (int point = 0; point < std::ssize(points); ++point) rank(point);
  while (left.size() > count) neighbours.remove(left.extract(left.begin()).value().second, rank);
  std::vector<int> kept;
  kept.reserve(left.size());
  for (const auto& entry : left) kept.push_back(entry.second);
  std::ranges::sort(kept);
  return kept;
}

std::vector<int> spread_first(const std::vector<Values>& points, int objectives,
                              std::size_t count) {
  std::vector<int> order = least_crowded(points, objectives, count);
  const auto spread = std::ssize(order);
  for (int k = 0; k < std::ssize(points); ++k) {
    if (!std::binary_search(order.begin(), order.begin() + spread, k)) order.push_back(k);
  }
  return order;
}

}  // namespace reconf
