// The first population: short random walks from the operated state, repaired if need be.

#pragma once

#include "search/search.hpp"

namespace reconf {

/// The operated state, made radial and repaired.
struct Start {
  explicit Start(Search& search);

  Forest forest;
  Score score;
};

/// Whether a particle or a walk may move from one score to another: never into infeasibility, and
/// within it only towards less violation.
inline bool may_move(const Score& from, const Score& to) {
  return to.violation <= from.violation;
}

/// Walks away from a start by up to `most` random exchanges, taking back those that break limits,
/// and returns the score at the end. Random spanning trees of a large grid would hardly ever be
/// feasible.
Score random_walk(Search& search, Forest& forest, Score score, int most, Loop& loop);

}  // namespace reconf
