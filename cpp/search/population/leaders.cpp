#include "search/population/leaders.hpp"

#include <algorithm>

#include "pareto/crowding.hpp"
#include "pareto/hypervolume.hpp"

namespace reconf {

void Leaders::update(Search& search) {
  const Archive& front = search.front();
  const auto is_new = [&](const Point& point) { return point.iteration == search.iteration() - 1; };
  if (std::ranges::none_of(front.points(), is_new)) return;
  if (std::ssize(front.points()) <= most_) {
    points_ = front.points();
    return;
  }
  std::erase_if(points_, [&](const Point& leader) { return front.beats(leader.values); });
  for (const Point& point : front.points()) {
    if (is_new(point) && !search.halted()) admit(point, front.objectives());
  }
  // Places left by beaten leaders go to other points of the front.
  const std::size_t first = search.random().below(front.size());
  for (std::size_t k = 0; k < front.size() && std::ssize(points_) < most_; ++k) {
    admit(front.points()[(first + k) % front.size()], front.objectives());
  }
}

void Leaders::admit(const Point& point, int objectives) {
  std::erase_if(points_, [&](const Point& leader) { return covers(point.values, leader.values); });
  points_.push_back(point);
  if (std::ssize(points_) <= most_) return;
  values_.clear();
  for (const Point& leader : points_) values_.push_back(leader.values);
  if (by_crowding_) {
    const std::vector<double> distances = crowding_distances(values_, objectives);
    points_.erase(points_.begin() + (std::ranges::min_element(distances) - distances.begin()));
  } else {
    points_.erase(points_.begin() + least_contributor(values_, objectives));
  }
}

}  // namespace reconf
