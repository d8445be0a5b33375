#include "search/weighted/filling.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

namespace reconf {
namespace {

/// Calls `task(number, improver, allowance, helper)`, and adds what each helper finds to the front.
template <class Task>
void run_scoring(ImproverPool& improvers, std::size_t count, Task task) {
  Search& search = improvers.search;
  std::vector<std::optional<Run>> runs(count);
  improvers.run(count, search.allowance(),
                [&](std::size_t k, Improver& improver, const Allowance& turn) {
                  Search helper(search.model(), search.goal(), 0, turn, 0);
                  helper.confirm_every_restoration();
                  task(k, improver, turn, helper);
                  runs[k].emplace(helper.finish(StopReason::kStagnation));
                });
  for (std::optional<Run>& run : runs) {
    if (run) search.absorb(*run);
    run.reset();
  }
}

struct Gap {
  Point from;
  Values to;
};

/// Each from both sides, the deepest first, and none that is in `tried`.
std::vector<Gap> find_gaps(const Archive& front, double min_depth, std::size_t most,
                           std::set<std::pair<Values, Values>>& tried) {
  std::vector<std::pair<double, std::size_t>> deepest;
  const std::vector<Values>& values = front.values();
  for (std::size_t k = 1; k < values.size(); ++k) {
    const double across = 1 - values[k - 1][0] / values[k][0];
    const double down = 1 - values[k][1] / values[k - 1][1];
    const double depth = across * down / (across + down);
    if (depth > min_depth && !tried.contains({values[k - 1], values[k]}))
      deepest.emplace_back(-depth, k);
  }
  std::ranges::sort(deepest);
  deepest.resize(std::min(deepest.size(), most));
  std::vector<Gap> gaps;
  for (const auto& [depth, k] : deepest) {
    tried.insert({values[k - 1], values[k]});
    gaps.push_back({front.points()[k - 1], values[k]});
    gaps.push_back({front.points()[k], values[k - 1]});
  }
  return gaps;
}

}  // namespace

void sweep_between(ImproverPool& improvers, const Anchors& anchors, const FillingParams& params) {
  const auto stretches = anchors.stretches();
  const Goal& goal = improvers.search.goal();
  const auto distance = [&](const Sums& a, const Sums& b) {
    const Values from = improvers.values_of(a);
    const Values to = improvers.values_of(b);
    double sum = 0;
    for (int k = 0; k < goal.size(); ++k) sum += std::abs(to[k] - from[k]) / anchors.unit()[k];
    return sum;
  };
  double length = 0;
  for (const auto& [from, to] : stretches) length += distance(from->sums, to->sums);
  const auto ties = static_cast<double>(stretches.front().first->open.size());
  const double spacing =
      length / std::min(static_cast<double>(goal.working_front()), params.max_open_points / ties);

  std::vector<std::uint8_t> left_out(stretches.size());
  const auto sweep_stretch = [&](std::size_t k, Improver& improver, const Allowance& turn,
                                 Search& helper) {
    const auto [from, to] = stretches[k];
    improver.start(from->open, from->weights, k, turn);
    helper.score(improver.scored().forest());
    if (from == to) return;
    Sums last = from->sums;
    improver.on_change = [&] {
      if (distance(last, improver.scored().sums()) < spacing) {
        left_out[k] = 1;
        return;
      }
      last = improver.scored().sums();
      helper.score(improver.scored().forest());
    };
    for (int stage = 1; stage <= params.stages; ++stage) {
      Sums weights;
      weights.add(1 - static_cast<double>(stage) / params.stages, from->weights);
      weights.add(static_cast<double>(stage) / params.stages, to->weights);
      improver.set_weights(weights);
      improver.adopt_from(to->open);
      improver.descend(0);
    }
    improver.walk_to(to->open);
  };
  run_scoring(improvers, stretches.size(), sweep_stretch);
  if (std::ranges::count(left_out, 1) > 0) improvers.search.mark_thinned();
}

void fill_gaps(ImproverPool& improvers, const FillingParams& params) {
  const auto nodes = static_cast<double>(improvers.search.model().grid.nodes.size());
  std::set<std::pair<Values, Values>> tried;
  for (int pass = 0; pass < params.gap_passes && !improvers.search.halted(); ++pass) {
    const auto gaps = find_gaps(improvers.search.front(), params.min_gap_depth,
                                static_cast<std::size_t>(params.max_gap_nodes / nodes / 2), tried);
    const std::size_t tasks = std::min(params.gap_tasks, gaps.size());
    const auto enter_gaps = [&](std::size_t first, Improver& improver, const Allowance& turn,
                                Search& helper) {
      for (std::size_t k = first; k < gaps.size() && !turn.spent(); k += tasks) {
        const auto& [from, to] = gaps[k];
        const double across = to[0] - from.values[0];
        const double down = to[1] - from.values[1];
        // Cost is the distance behind the line across the gap, and the way is that along it.
        const Sums cost = improvers.weights_for({1 / std::abs(across), 1 / std::abs(down)});
        const Sums way = improvers.weights_for({0.5 / across, 0.5 / down});
        improver.start(from.open, cost, k, turn);
        improver.approach(way, params.max_step, [&] { helper.score(improver.scored().forest()); });
      }
    };
    run_scoring(improvers, tasks, enter_gaps);
  }
}

}  // namespace reconf
