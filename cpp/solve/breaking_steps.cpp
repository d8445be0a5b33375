#include "solve/breaking_steps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "solve/rows.hpp"
#include "state/violations.hpp"

namespace reconf {
namespace {

/// By bisection: for each of these buses, one of the time steps at which its feeder diverges.
std::vector<int> diverging_steps(const NetworkModel& network, const bool* closed,
                                 std::vector<int> buses, const Control& control) {
  struct Stretch {
    int start, size;
    std::vector<int> buses;
  };
  std::vector<int> found;
  std::vector<Stretch> waiting = {{0, network.steps(), std::move(buses)}};
  while (!waiting.empty() && !control.cancelled()) {
    const Stretch whole = std::move(waiting.back());
    waiting.pop_back();
    if (whole.buses.empty()) continue;
    if (whole.size == 1) {
      found.push_back(whole.start);
      continue;
    }
    Stretch early{whole.start, (whole.size + 1) / 2, {}};
    Stretch late{whole.start + early.size, whole.size - early.size, {}};
    std::vector<int> steps(early.size);
    std::iota(steps.begin(), steps.end(), early.start);
    const NetworkModel part = network.at_steps(steps);
    const Envelope envelope = envelope_of(Configuration(part, closed), control);
    for (const int bus : whole.buses) {
      (std::isnan(envelope.lowest_voltage.value[bus]) ? early : late).buses.push_back(bus);
    }
    waiting.insert(waiting.end(), {std::move(early), std::move(late)});
  }
  return found;
}

std::set<int> worst_steps(const NetworkModel& network, const OpenBranches& open,
                          const Control& control) {
  const std::valarray<bool> closed = network.states({&open, 1});
  const Configuration state(network, std::begin(closed));
  std::set<int> steps;
  std::vector<int> unsolved;
  for (const Breach& each : violations_of(state, envelope_of(state, control))) {
    if (each.kind == Breach::kDiverged) {
      unsolved.push_back(each.node);
    } else {
      steps.insert(each.step);
    }
  }
  for (const int step : diverging_steps(network, std::begin(closed), unsolved, control)) {
    steps.insert(step);
  }
  return steps;
}

}  // namespace

std::vector<int> breaking_steps(const NetworkModel& network, std::vector<OpenBranches> infeasible,
                                const std::vector<int>& known, const Allowance& allowance,
                                ThreadPool& pool) {
  std::set<int> found;
  while (!infeasible.empty() && !allowance.spent()) {
    std::vector<int> added;
    for (const int step : worst_steps(network, infeasible.front(), *allowance.control)) {
      const bool is_known = std::ranges::find(known, step) != known.end();
      if (!is_known && found.insert(step).second) added.push_back(step);
    }
    infeasible.erase(infeasible.begin());
    if (added.empty()) continue;
    const std::valarray<bool> closed = network.states(infeasible);
    const Evaluated there = evaluate_rows(network.at_steps(added), std::begin(closed),
                                          infeasible.size(), {Objective::kLosses}, false, pool);
    std::size_t row = 0;
    for (OpenBranches& open : std::exchange(infeasible, {})) {
      if (there.violations[row++] == 0) infeasible.push_back(std::move(open));
    }
  }
  return {found.begin(), found.end()};
}

}  // namespace reconf
