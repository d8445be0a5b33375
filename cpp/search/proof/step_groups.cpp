#include "search/proof/step_groups.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace reconf {
namespace {

/// A group's shape that varies the most, in power.
struct Spread {
  double squares = 0, mean = 0;
  int shape = 0;
};

Spread widest(const Timeline& timeline, const std::vector<double>& power,
              const std::vector<int>& steps) {
  Spread most;
  for (int shape = 1; shape < timeline.shapes(); ++shape) {
    const double* value = timeline.shape(shape);
    double mean = 0;
    for (const int step : steps) mean += value[step] / static_cast<double>(steps.size());
    double squares = 0;
    for (const int step : steps) squares += std::pow((value[step] - mean) * power[shape], 2);
    const auto above = std::ranges::count_if(steps, [&](int step) { return value[step] > mean; });
    if (squares > most.squares && above > 0 && above < std::ssize(steps)) {
      most = {squares, mean, shape};
    }
  }
  return most;
}

}  // namespace

std::vector<std::vector<int>> group_steps(const Grid& grid, int most) {
  const Timeline& timeline = *grid.timeline;
  std::vector<double> power(timeline.shapes());
  for (const Node& node : grid.nodes) {
    for (const Demand& demand : node.demands) {
      power[demand.p_shape] += std::abs(demand.p);
      power[demand.q_shape] += std::abs(demand.q);
    }
  }
  std::vector groups(1, std::vector<int>(timeline.steps()));
  std::iota(groups[0].begin(), groups[0].end(), 0);
  std::vector<Spread> spreads = {widest(timeline, power, groups[0])};
  while (std::ssize(groups) < most) {
    const auto k = std::ranges::max_element(spreads, {}, &Spread::squares) - spreads.begin();
    const Spread spread = spreads[k];
    if (spread.squares == 0) break;
    std::vector<int>& above = groups.emplace_back();
    for (const int step : std::exchange(groups[k], {})) {
      (timeline.shape(spread.shape)[step] > spread.mean ? above : groups[k]).push_back(step);
    }
    spreads[k] = widest(timeline, power, groups[k]);
    spreads.push_back(widest(timeline, power, above));
  }
  return groups;
}

}  // namespace reconf
