// The swarm's leaders are the whole front while that is small. Beyond that each new point joins,
// and the leader that adds the least hypervolume, or is the most crowded, leaves.

#pragma once

#include <vector>

#include "search/search.hpp"

namespace reconf {

/// The swarm's leaders archive: a few well-spread points of the front.
class Leaders {
 public:
  Leaders(int most, bool by_crowding) : most_(most), by_crowding_(by_crowding) {}

  /// Drops the leaders that have been beaten and takes in the last iteration's new points.
  void update(Search& search);

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

 private:
  void admit(const Point& point, int objectives);

  int most_;
  bool by_crowding_;
  std::vector<Point> points_;
  std::vector<Values> values_;
};

}  // namespace reconf
