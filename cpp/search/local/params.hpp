// The tuning of the searches in this folder. *Distances* behind the front are in units of its
// extent in each objective.

#pragma once

#include <cstddef>

#include "search/descent_steps.hpp"

namespace reconf {

/// See pareto_search.hpp.
struct ParetoParams {
  /// The first radius: the distance within which configurations are expanded.
  double first_radius = 5e-5;
  /// The factor by which it grows. Each new radius expands all within it again, so there are few.
  double radius_growth = 8;
  /// Beyond this radius the search is exhausted: no configuration with a power flow is left out.
  double last_radius = 1e3;
  /// From this radius on, other configurations with the values of a front's point are expanded too.
  double twin_radius = 2e-3;
  /// The share of a point's summed lag in all objectives that is added to its distance, so that
  /// matching the front in one objective is not enough.
  double lag_weight = 0.02;
  /// The distance added for each unit of violation. It is finite, as ways may lead through there.
  double violation_penalty = 0.05;
  /// The distance added for a score that stopped at a lower bound, which may be far below it.
  double bound_penalty = 1;
  /// The share of itself by which a learnt change in what limits add may be too high.
  double added_drift = 0.3;
  /// The share of the usual relief (`EstimatorParams`) that an exchange keeps once that is learnt.
  double relief_if_learnt = 0.2;
  /// The least extent of an objective, as a share of its value, for one that hardly moves.
  double min_extent = 0.05;
  /// The staircase that rules out exchanges is drawn again once one in so many points is new.
  std::size_t points_per_redraw = 64;
  /// The longest queue, of about 20 MB. It is then cut to its best quarter.
  std::size_t max_queued = 200'000;
};

/// See descent.hpp.
struct DescentParams {
  /// The size of a kick.
  KickSize kick{.max_first = 3};
  /// The kicks from each start. A new start costs about as much as one or two.
  int kicks_per_walk = 15;
  /// The end of a descent is evaluated if its estimate is within this distance.
  double evaluate_within = 0.01;
  /// It is expanded at once within this distance. Its neighbours may fill a dent in the front that
  /// no weighted sum points to.
  double expand_within = 0.004;
  /// The most by which a walk may get worse with one kick, as a distance.
  double max_setback = 0.02;
  /// The least estimated gain for which an exchange is made, as a distance.
  double min_gain = 1e-7;
  /// The exchanges that a descent may make on any grid.
  int max_moves = 20;
  /// The further exchanges that it may make for each tie.
  int max_moves_per_tie = 5;
  /// The weight that every objective keeps, so that it decides between otherwise equal exchanges.
  double min_weight = 1e-3;
  /// Once ends are favoured: the chance that a restart aims at the objective drawn, unless that is
  /// the losses. Those change smoothly with an open point, but the least outage is a balance of
  /// whole subtrees, with many local optima. A hard front lacks the most at that end.
  double chance_of_end = 0.8;
  /// With two objectives: the chance that a restart weighs them as the front does near its start.
  double chance_of_local_weights = 0.6;
  /// Otherwise: the chance that it starts at a random point, and not at the best for its weights.
  double chance_of_random_start = 0.5;
  /// The chance that a restart descends over all ties before its first kick.
  double chance_of_full_descent = 0.5;
};

/// See repair.cpp.
struct RepairParams {
  /// The exchanges of each tie that a first pass tries: those that relieve the most strain.
  std::size_t first_tries = 2;
  /// Those that a second pass tries, and the chance that it tries all.
  std::size_t more_tries = 4;
  double chance_of_all = 0.1;
  /// The most random exchanges of a restart: enough to leave a local minimum, yet stay near it.
  int max_random_exchanges = 4;
  /// The chance that those are of any ties, and not only of those that touch a broken limit.
  double chance_of_any_tie = 0.2;
  /// The most by which a restart may break limits more than the last, as a share, once the patience
  /// is nearly used up.
  double setback = 3;
  /// The patience, in evaluations of the whole grid for each pair of ties; the most that this can
  /// be, in those and as work.
  double patience_per_pair = 200, most_units = 1e5, most_patience = 1e9;
  /// The relative fall in the violation that counts as progress.
  double min_progress = 0.01;
  /// The most work, as a multiple of the patience. It ends a repair that keeps gaining a little.
  double max_patiences = 4;
};

}  // namespace reconf
