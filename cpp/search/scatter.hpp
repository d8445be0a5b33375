#pragma once

#include <algorithm>

#include "search/repair.hpp"

namespace reconf {

/// Whether a particle or a walk may move from one score to another: never into infeasibility, and
/// within it only towards less violation.
inline bool may_move(const Score& from, const Score& to) {
  return to.violation <= from.violation;
}

/// Walks away from a start by up to `most` random exchanges, taking back those that break limits,
/// and returns the score at the end. Random spanning trees of a large grid would hardly ever be
/// feasible.
inline Score scatter(Search& search, Forest& forest, Score score, int most, Loop& loop) {
  OpenEdges trial;
  for (int tries = 1 + search.random().below(std::min(most, forest.slots()));
       tries > 0 && !search.halted(); --tries) {
    const int place = search.random_exchange(forest, loop);
    if (place < 0) continue;
    trial = forest.open();
    trial[loop.slot] = loop.edge(place);
    const Score moved = search.score(trial, forest.switching_after(loop, place));
    if (!may_move(score, moved)) continue;
    forest.exchange(loop, place);
    score = moved;
  }
  return score;
}

}  // namespace reconf
