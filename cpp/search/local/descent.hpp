// Iterated descent on a weighted sum of the objectives, on estimates alone.
//
// A *walk* (see descent_steps.hpp for the terms):
//
// 1. draws weights, and a point of the front to start from;
// 2. kicks, by random exchanges in loops that cross each other;
// 3. descends over the loops that have changed, so a try costs the same on a grid of any size;
// 4. evaluates the end if it comes near the front, and hands it to the Pareto search;
// 5. keeps it unless it is worse by more than a small setback, and goes on from 2.

#pragma once

#include <vector>

#include "search/descent_steps.hpp"
#include "search/local/pareto_search.hpp"

namespace reconf {

class Descent {
 public:
  Descent(Search& search, RankedForest& ranked, Estimator& estimator, ParetoSearch& pareto,
          const DescentParams& params);

  /// Descends from the ranked forest's configuration, whose score is given, on each objective alone
  /// and on a few mixes.
  void descend_in_all_directions(const Score& score);

  /// Kicks and descends from random points of the front until the search's work reaches `until`.
  /// `evaluate_on_the_way` also evaluates what a descent passes if it may extend the front. That
  /// finds points in its dents, but is wasted while the Pareto search is still filling it in.
  void restart_until(double until, bool evaluate_on_the_way);

  /// From now on many restarts aim at one objective alone, other than the losses.
  void favour_ends() { favours_ends_ = true; }

 private:
  void start_at(const OpenEdges& open, const Score& score);
  void set_weights(const Values& weights);  // scaled so that the front's extent costs 1
  void choose_weights();
  bool aim_at_end();  // by chance; it then sets the weights
  const Point& choose_start();
  void walk();
  [[nodiscard]] double cost(const Values& values) const;
  void exchange(const Loop& loop, int place);
  void kick();
  /// If `checked`, each exchange is evaluated before it is made.
  void descend(bool checked);
  bool improve(int slot, bool checked);
  /// Evaluates the end of a descent if it is near the front. False if it then breaks a limit.
  bool evaluate_end();

  DescentParams params_;
  Search& search_;
  RankedForest& ranked_;
  const Forest& forest_;
  Estimator& estimator_;
  ParetoSearch& pareto_;
  Values weights_{};
  bool evaluate_on_the_way_ = false, favours_ends_ = false;
  Estimate estimate_;
  RankedForest::Ties touched_;  // by the exchanges of this kick
  AwakeTies awake_;
  std::vector<int> slots_;
  std::vector<RatedPlace> gains_;
};

}  // namespace reconf
