#include "search/population/start.hpp"

#include <algorithm>

#include "search/local/repair.hpp"

namespace reconf {

Start::Start(Search& search) : forest(search.model().grid), score(search.score(forest)) {
  if (score.feasible()) return;
  // Enough to try every exchange many times over on a small grid, but no more than a moment.
  constexpr double kTriesPerExchange = 100, kMaxPatienceNs = 2e8;
  const auto edges = static_cast<double>(search.model().grid.edges.size());
  const double patience = std::min(
      kTriesPerExchange * edges * edges * search.model().work_per_node({}), kMaxPatienceNs);
  const LossModel losses(search.model().grid);
  RankedForest ranked(search, losses);
  score = repair(search, ranked, patience);
  forest = ranked.forest();
}

Score random_walk(Search& search, Forest& forest, Score score, int most, Loop& loop) {
  for (int tries = 1 + search.random().below(std::min(most, forest.slots()));
       tries > 0 && !search.halted(); --tries) {
    const int place = search.draw_exchange(forest, loop);
    if (place < 0) continue;
    const Score moved = search.score_exchange(forest, loop, place);
    if (!may_move(score, moved)) continue;
    forest.exchange(loop, place);
    score = moved;
  }
  return score;
}

}  // namespace reconf
