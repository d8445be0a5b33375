// The tuning of the search by weights. An *error* is how wrong a ranking of the losses is taken to
// be, as a share of its `error_scale` (ranked_forest.hpp): what would gain then is evaluated.

#pragma once

#include <array>
#include <cstddef>

#include "pareto/point.hpp"
#include "search/descent_steps.hpp"

namespace reconf {

/// See improver.hpp.
struct ImproverParams {
  /// The size of a kick.
  KickSize kick{};
  /// Each exchange of a kick is the cheapest of so many random ones. Most others cost so much that
  /// the descent only takes them back.
  int draws_per_kick = 12;
  /// The most exchanges of the descent after a kick.
  int max_moves_after_kick = 40;
  /// The error of a group of exchanges. Theirs have both signs, and mostly cancel.
  double group_error = 0.005;
  /// The error of a kick with its descent, whose scale also counts the exchanges taken back.
  double kick_error = 0.001;
  /// The error of an exchange that is probed.
  double probe_error = 0.05;
  /// It is probed if it would gain by undoing this share of what limits on back-feed add near it.
  double backfeed_relief = 0.1;
  /// The most exchanges of one tie that are evaluated: limits that stop the best mostly stop all.
  std::size_t max_tries_per_tie = 3;
  /// Loops do not count as crossing on an edge that more than so many share, such as a transformer,
  /// since any one of them hardly changes it.
  std::size_t max_loops_per_edge = 48;
  /// The ties that a descent settles before it goes on. Those that are listed together mostly lie
  /// together, and the data of so many fit a processor's cache.
  int ties_per_batch = 256;
  /// The shortest step into a gap that is worth a point, as a share of the longest allowed.
  double min_step = 0.02;
};

/// See anchors.hpp.
struct AnchorParams {
  /// The anchors, by the number of objectives. With one, they share out the kicks.
  std::array<int, kMaxObjectives + 1> count = {0, 8, 24, 32, 40};
  /// The other anchors that each learns from, by the number of objectives.
  std::array<int, kMaxObjectives + 1> neighbours = {0, 7, 4, 5, 6};
  /// With two objectives those include the ones so many places away, since the nearest soon share
  /// its local optimum.
  int far_neighbour = 4;
  /// The most kicks of an anchor in a round. That then takes about a nominal second, so that the
  /// run can end soon after its gains do.
  int max_kicks = 200;
  /// An end of the front is kicked so many times as often, as it has help from one side only.
  int end_kick_factor = 3;
  /// The weight of the other objectives at an end of the front.
  double tie_break = 1e-6;
  /// With three objectives or more: the least that is drawn as the weight of each.
  double min_weight = 1e-3;
  /// The least extent of an objective, as a share of its value, for one that hardly moves.
  double min_extent = 0.01;
};

/// See filling.hpp.
struct FillingParams {
  /// The steps in which the weights go from one anchor's to the next. More gain under 0.01%.
  int stages = 8;
  /// The most open points of all the front's configurations together: 20 MB for each copy of it.
  double max_open_points = 5e6;
  /// A gap counts if a point in its middle would be ahead of the front by this share of its values.
  double min_gap_depth = 3e-4;
  /// The longest step into a gap, as a share of it. The next pass fills what is left.
  double max_step = 0.4;
  /// The passes over the gaps.
  int gap_passes = 4;
  /// The tasks that share a pass. The result depends on this, and so not on the threads.
  std::size_t gap_tasks = 16;
  /// The most nodes that a pass lays out, the whole grid's for each gap: about a nominal second.
  double max_gap_nodes = 1.2e6;
};

/// When the rounds end.
struct RoundPatience {
  /// A round is *quiet* if its relative gain for each nominal second is below this.
  double min_gain_rate;
  /// They end after so many quiet rounds in a row.
  double rounds;
  /// They also end after so many nominal seconds of quiet rounds.
  double seconds;
};

/// See weighted_search.hpp.
struct WeightedParams {
  /// The kicks of an anchor in a round, for each tie: few, so that gains soon reach the others.
  double kicks_per_tie = 0.1;
  /// One in so many rounds is *thorough*, which takes an evaluation for most ties.
  int rounds_per_thorough = 4;
  /// The error that its descents allow for: that at a voltage drop of 5%. Others allow for none.
  double thorough_error = 0.1;
  /// The share of a time limit that is kept for filling in the front.
  double time_for_filling = 0.4;
  /// With several objectives. A front is read to about 0.1%.
  RoundPatience patience_for_front{2e-4, 24, 0.2};
  /// With one objective. A single optimum is compared to its last digit, and costs less.
  RoundPatience patience_for_one{1e-6, 48, 3};

  ImproverParams improver;
  AnchorParams anchors;
  FillingParams filling;
};

}  // namespace reconf
