#include "pareto/archive.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "pareto/crowding.hpp"
#include "pareto/dominance.hpp"

namespace reconf {
namespace {

/// The number of leading items for which `holds` is true, by a search without branches.
template <class Test>
std::size_t leading(const std::vector<Values>& items, Test holds) {
  if (items.empty()) return 0;
  const Values* base = items.data();
  for (std::size_t count = items.size(); count > 1; count -= count / 2) {
    base += holds(base[count / 2 - 1]) ? count / 2 : 0;
  }
  return static_cast<std::size_t>(base - items.data()) + (holds(*base) ? 1 : 0);
}

}  // namespace

template <class Test>
bool Archive::any_covering(const Values& values, Test test) const {
  const double first = values[0] * kSame;
  const std::size_t end = leading(values_, [&](const Values& each) { return each[0] <= first; });
  // With two objectives the second falls as the first rises, so only the last can cover.
  const std::size_t begin = objectives_ <= 2 && end > 0 ? end - 1 : 0;
  for (std::size_t k = end; k > begin; --k) {
    if (covers(values_[k - 1], values) && test(k - 1)) return true;
  }
  return false;
}

bool Archive::beats(const Values& values) const {
  return any_covering(values, [&](std::size_t k) { return !covers(values, values_[k]); });
}

bool Archive::nearly_covers(Values values, double slack) const {
  for (double& value : values) value *= 1 + slack;
  return any_covering(values, [](std::size_t) { return true; });
}

bool Archive::offer(const Values& values, int switching, const OpenEdges& open, int iteration) {
  const auto better = [&](std::size_t k) {
    return !covers(values, values_[k]) || points_[k].switching < switching;
  };
  if (any_covering(values, better)) return false;
  Point point{values, switching, open, iteration};
  std::ranges::sort(point.open);
  const auto preferred = [&](std::size_t k) {
    return points_[k].switching == switching && points_[k].open <= point.open;
  };
  if (any_covering(values, preferred)) return false;

  const std::size_t first =
      leading(values_, [&](const Values& each) { return each[0] * kSame < values[0]; });
  std::size_t kept = first;
  std::size_t next = first;
  for (; next < size(); ++next) {
    if (covers(values, values_[next])) continue;
    if (objectives_ <= 2) break;
    if (kept != next) {
      values_[kept] = values_[next];
      points_[kept] = std::move(points_[next]);
    }
    ++kept;
  }
  values_.erase(values_.begin() + static_cast<std::ptrdiff_t>(kept),
                values_.begin() + static_cast<std::ptrdiff_t>(next));
  points_.erase(points_.begin() + static_cast<std::ptrdiff_t>(kept),
                points_.begin() + static_cast<std::ptrdiff_t>(next));
  const auto place = std::ranges::lower_bound(values_, values) - values_.begin();
  values_.insert(values_.begin() + place, values);
  points_.insert(points_.begin() + place, std::move(point));
  return true;
}

Archive Archive::renumbered(const std::vector<int>& numbers) const {
  Archive copy = *this;
  for (Point& point : copy.points_) {
    for (int& edge : point.open) edge = numbers[edge];
    std::ranges::sort(point.open);
  }
  return copy;
}

void Archive::merge(const Archive& other) {
  for (const Point& point : other.points_) offer(point.values, point.switching, point.open);
  thinned_ = thinned_ || other.thinned_;
}

void Archive::offer_all(std::vector<Point> points) {
  std::ranges::move(points_, std::back_inserter(points));
  points_ = non_dominated(std::move(points), objectives_);
  values_.clear();
  for (const Point& point : points_) values_.push_back(point.values);
}

void Archive::thin(std::size_t size) {
  if (points_.size() <= size) return;
  std::vector<Point> all = std::exchange(points_, {});
  for (const int k : least_crowded(values_, objectives_, size))
    points_.push_back(std::move(all[k]));
  values_.clear();
  for (const Point& point : points_) values_.push_back(point.values);
  thinned_ = true;
}

Archive::Gap Archive::gap(const Values& values, const Values& per_scale) const {
  std::size_t begin = 0;
  std::size_t end = size();
  const auto behind = [&](const Values& point, int k) {
    return (values[k] - point[k]) * per_scale[k];
  };
  if (objectives_ == 2) {
    // One distance falls along the front and the other rises: the answer is where they cross.
    const std::size_t cross =
        leading(values_, [&](const Values& each) { return behind(each, 0) > behind(each, 1); });
    begin = cross > 0 ? cross - 1 : 0;
    end = std::min(cross + 1, end);
  }
  Gap gap{-kInfinity, 0};
  for (std::size_t point = begin; point < end; ++point) {
    double distance = behind(values_[point], 0);
    if (distance <= gap.distance) break;  // and for all that follow
    for (int k = 1; k < objectives_; ++k) distance = std::min(distance, behind(values_[point], k));
    if (distance > gap.distance) gap = {distance, point};
  }
  return gap;
}

}  // namespace reconf
