#include "solve/rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "solve/batch.hpp"

namespace reconf {

Evaluated evaluate_rows(const NetworkModel& network, const bool* closed, std::size_t rows,
                        const std::vector<Objective>& objectives, bool within_limits,
                        ThreadPool& pool) {
  const std::size_t width = network.branches().size();
  const std::size_t count = objectives.size();
  const auto evaluate = [&](const NetworkModel& model, const bool* states, std::size_t size) {
    Evaluated found{count, std::vector<double>(size * count), std::vector<double>(size), {}};
    found.not_radial = evaluate_batch(model.reduction, model.model, states, objectives,
                                      within_limits, found.values, found.violations, pool);
    const auto diverges = [](double value) { return std::isinf(value); };
    std::ranges::replace_if(found.values, diverges, std::numeric_limits<double>::quiet_NaN());
    return found;
  };
  std::map<std::vector<int>, std::vector<std::size_t>> by_apart;
  for (std::size_t row = 0; row < rows && !network.parallel_groups.empty(); ++row) {
    by_apart[network.opened_alone(closed + row * width)].push_back(row);
  }
  if (by_apart.empty() || by_apart.rbegin()->first.empty()) return evaluate(network, closed, rows);

  Evaluated all{count, std::vector<double>(rows * count), std::vector<double>(rows), {}};
  for (const auto& [apart, chosen] : by_apart) {
    std::valarray<bool> states(chosen.size() * width);
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      std::copy_n(closed + chosen[k] * width, width, &states[k * width]);
    }
    const Evaluated some = evaluate(network.with_apart(apart), std::begin(states), chosen.size());
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      std::copy_n(&some.values[k * count], count, &all.values[chosen[k] * count]);
      all.violations[chosen[k]] = some.violations[k];
    }
    if (some.not_radial) {
      all.not_radial = std::min(chosen[*some.not_radial], all.not_radial.value_or(rows));
    }
  }
  return all;
}

}  // namespace reconf
