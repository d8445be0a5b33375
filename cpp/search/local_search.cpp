#include "search/local_search.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "search/descent.hpp"
#include "search/repair.hpp"

namespace reconf {
namespace {

constexpr double kPatience = 8000;  // in evaluations of the whole grid, with their rankings
constexpr double kMostWork = 25e9;  // nominal nanoseconds

}  // namespace

Run run_local_search(Search& search, const LossModel& losses, const LocalSearch& options,
                     double share) {
  const Grid& grid = search.model().grid;
  Navigator navigator(search, losses);
  const Forest& forest = navigator.forest();
  const auto nodes = static_cast<double>(grid.nodes.size());
  const double unit =
      2000 + nodes * (100 + search.model().work_per_node(Needs::of(search.goal().objectives)));
  const double most = kMostWork * options.effort * share;
  const double patience = std::min(kPatience * options.effort * unit, most / 3);

  Score score = search.score(forest);
  const OpenEdges operated = forest.open();
  if (forest.slots() == 0) return search.finish(StopReason::kExhausted);
  Forest weakest = forest;
  weakest.reset(open_weakest_flows(grid, losses));
  const bool two_starts = weakest.switching() <= search.goal().max_switching;
  const Score weakest_score = two_starts ? search.score(weakest) : score;
  if (search.front().empty()) {
    navigator.go_to(search.closest());
    score = repair(search, navigator, patience / 2);
    if (!score.feasible()) return search.finish(StopReason::kStagnation);
  }
  search.end_iteration();

  Estimator estimator(search.goal(), navigator);
  Frontier frontier(search, navigator, estimator);
  Descent descent(search, navigator, estimator, frontier);
  for (const auto& [open, start] :
       {std::pair(forest.open(), score), std::pair(weakest.open(), weakest_score)}) {
    if (std::isinf(start.losses) || (!two_starts && open == weakest.open())) continue;
    navigator.go_to(open);
    frontier.visit();
    descent.spread(start);
  }

  while (!search.halted() && !frontier.exhausted()) {
    const double stop_at = frontier.gained_at() + std::max(patience, frontier.gained_at() / 2);
    search.report(search.work() / std::min(stop_at, most));
    if (search.work() > most) return search.finish(StopReason::kWorkLimit);
    if (search.work() > stop_at) break;
    const double turn = std::max(20 * unit, search.work() / 30);
    frontier.rescale();
    frontier.explore(search.work() + turn);
    descent.wander(search.work() +
                   turn * (frontier.gained_at() > search.work() - turn / 4 ? 0.3 : 1));
    search.end_iteration();
  }
  if (std::getenv("DBG"))
    std::fprintf(stderr, "work %.3f gained %.3f reach %g\n", search.work() / 1e9,
                 frontier.gained_at() / 1e9, frontier.reach());
  return search.finish(StopReason::kStagnation);
}

}  // namespace reconf
