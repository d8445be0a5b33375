// The tuning of the default method (local_search.hpp). *Work* is in nominal nanoseconds, and a
// *unit* is the work of one evaluation of the whole grid with its rankings. The *patience* is the
// work without a gain after which a search ends. Effort scales it and the limits on work.

#pragma once

#include <cstdint>

#include "search/local/params.hpp"
#include "search/ranking/estimate.hpp"
#include "search/weighted/params.hpp"

namespace reconf {

struct LocalSearchParams {
  /// The patience, in units.
  double patience = 8000;
  /// The same with one objective, which has only one point to find.
  double patience_for_one = 2500;
  /// The same with two that the rankings know, whose front is found sooner still.
  double patience_for_two = 900;
  /// With those two, the patience as work at any size. Small grids try most of what there is in it.
  double min_patience_for_two = 2.6e7;
  /// A factor on all of those.
  double patience_factor = 1;
  /// The patience is at least this share of the work up to the last gain.
  double share_to_wait = 0.7;
  /// The same on a hard grid.
  double share_to_wait_if_hard = 0.5;

  /// The limit on work.
  double max_work = 6e9;
  /// The rounds of a large grid's search by weights may take this many units, if that is more.
  double max_units_by_weights = 4000;
  /// A grid that takes more work than this is *hard*.
  double hard_work = 4e8;
  /// A hard grid is also searched by weights, for this share of the limit on work.
  double share_by_weights_if_hard = 1.0 / 4;
  /// On a hard grid a new point is a gain only if it is ahead of the front by a relative amount,
  /// which grows by this much with each nominal second, so that runs end.
  double resolution_per_second = 8e-4;
  /// What that amount starts from.
  double least_resolution = 0;

  /// The shortest turn of the Pareto search, in units.
  double min_turn = 20;
  /// A turn is at least the work so far divided by this, which keeps the history short.
  double turn_divisor = 30;
  /// The work on descents relative to that on the Pareto search, while that still gains.
  double descents_while_gaining = 0.25;
  /// The same once it does not.
  double descents_after_gaining = 0.4;
  /// The same while the front has one point, which gives the Pareto search little to do.
  double descents_for_one_point = 3;

  /// With back-feed within limits: the share of the time for a first search without them.
  double time_without_limits = 0.15;
  /// The second one's patience is at least the work of so many of its evaluations.
  double least_patience = 600;
  /// The most work that this can be.
  double most_patience = 1e9;
  /// A grid of up to so many nodes is searched with every restoration worked out in full.
  int most_nodes_in_full = 0;
  /// So is any other, once more, if its search took less work than this.
  double quick_work = 3e7;
  /// The share of the limit on work for the stepwise search, where another follows it.
  double share_stepwise = 0.05;
  /// A configuration's restorations are worked out while its lower bound is within this relative
  /// distance of the front.
  double bound_margin = 0.01;

  /// The share of a time limit for searching a folded grid, before its front is evaluated in full.
  double time_for_folded = 0.7;

  RepairParams repair;
  EstimatorParams estimator;
  ParetoParams pareto;
  DescentParams descent;
  WeightedParams weighted;

  /// Seeds that searched alike would miss the same points. So an even one allows for more error in
  /// the rankings, and an odd one spends most of its patience on descents.
  [[nodiscard]] LocalSearchParams for_seed(std::uint64_t seed) const {
    LocalSearchParams own = *this;
    if (seed % 2 == 0) {
      own.estimator.error_drift *= 2;
      own.estimator.min_margin *= 2.5;
      own.descents_while_gaining /= 4;
    } else {
      own.descents_after_gaining *= 8;
    }
    return own;
  }

  /// The same for a front that is only the start of a search within limits.
  [[nodiscard]] LocalSearchParams as_a_start() const {
    LocalSearchParams own = *this;
    own.patience_factor = 0.4;
    own.share_to_wait = own.share_to_wait_if_hard = 0.15;
    own.least_resolution = 3e-4;
    return own;
  }

  /// The same for back-feed within limits, where an evaluation takes tens of times as long.
  /// A front of `few_points` is read to the last digit. Any other is read to about 0.1%, and gains
  /// nothing from descents on the rankings, which know no limits and mostly end far from it.
  [[nodiscard]] LocalSearchParams within_limits(bool few_points) const {
    LocalSearchParams own = *this;
    own.max_work *= 5;
    own.patience_factor = 1;
    own.resolution_per_second /= 4;
    if (few_points) {
      own.most_nodes_in_full = 400;
      return own;
    }
    own.patience_factor = 0.08;
    own.least_patience = 80;
    own.share_to_wait = own.share_to_wait_if_hard = 0.1;
    own.least_resolution = 6e-4;
    own.descents_while_gaining = own.descents_after_gaining = 0;
    return own;
  }
};

}  // namespace reconf
