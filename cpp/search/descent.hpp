// Iterated descent on a weighted sum of the objectives, on estimates alone.
//
// A kick is a few random exchanges in loops that cross each other, and the descent after it looks
// only at loops that have changed. So one try costs the same however large the grid is. The ends
// of descents that come near the front are evaluated and handed to the frontier.

#pragma once

#include <vector>

#include "search/frontier.hpp"

namespace reconf {

class Descent {
 public:
  Descent(Search& search, Navigator& navigator, Estimator& estimator, Frontier& frontier);

  /// Descends from the navigator's configuration, whose score is given, on each objective alone
  /// and on a few mixes.
  void spread(const Score& score);

  /// Kicks and descends from random points of the front until the search's work reaches `until`.
  void wander(double until);

 private:
  void start_at(const OpenEdges& open, const Score& score);
  void set_weights(const Values& weights);  // scaled so that the front's extent costs 1
  void choose_weights();
  const Point& choose_start();
  void walk();
  [[nodiscard]] double cost(const Values& values) const;
  void wake(int slot);
  void make(const Loop& loop, int place);
  void kick();
  void descend(bool checked);
  bool improve(int slot, bool checked);
  bool settle();

  Search& search_;
  Navigator& navigator_;
  const Forest& forest_;
  Estimator& estimator_;
  Frontier& frontier_;
  Values weights_{};
  Estimate estimate_;
  Navigator::Ties touched_;  // by the exchanges of this kick
  std::vector<int> awake_, slots_;
  std::vector<bool> is_awake_;
  std::vector<std::pair<double, int>> gains_;
  OpenEdges trial_;
};

}  // namespace reconf
