#include "solve/batch.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "search/scorer.hpp"

namespace reconf {

std::optional<std::size_t> evaluate_batch(const Reduction& reduction, const Model& model,
                                          const bool* closed,
                                          const std::vector<Objective>& objectives,
                                          bool within_limits, std::span<double> values,
                                          std::span<double> violations, ThreadPool& pool) {
  constexpr double kWorkPerTask = 500e3;
  const Goal goal{
      .objectives = objectives,
      .within_limits = within_limits && std::ranges::any_of(objectives, counts_outage_hours),
      .prices = reduction.network.prices};
  const double work =
      model.work_per_node(Needs::of(objectives)) * static_cast<double>(model.grid.nodes.size());
  const auto chunk =
      goal.within_limits ? 1 : static_cast<std::size_t>(kWorkPerTask / (work + 100)) + 1;
  const std::size_t rows = violations.size();

  std::vector<std::unique_ptr<Scorer>> scorers(pool.threads());
  pool.run((rows + chunk - 1) / chunk, [&](std::size_t task, int thread) {
    if (!scorers[thread]) scorers[thread] = std::make_unique<Scorer>(model, goal);
    Scorer& scorer = *scorers[thread];
    std::vector<std::uint8_t> edges;
    double reported = 0;  // of a row, as one within limits can take long
    const std::size_t end = std::min(rows, (task + 1) * chunk);
    for (std::size_t row = task * chunk; row < end; ++row) {
      reduction.edge_states(closed + row * reduction.network.branches.size(), edges);
      const bool radial = scorer.evaluate(edges.data());
      violations[row] = radial ? scorer.measures().violation : -1;
      if (!radial) continue;
      scorer.add_restorations(Restorer::Subareas::kConfirmed, [&](const Outage&, double done) {
        pool.control().advance((done - std::exchange(reported, done)) / static_cast<double>(rows));
        return pool.control().cancelled();
      });
      double* value = &values[row * objectives.size()];
      for (const Objective objective : objectives) *value++ = scorer.value(objective);
    }
    pool.control().advance((static_cast<double>(end - task * chunk) - reported) /
                           static_cast<double>(rows));
  });
  const auto first = std::ranges::find(violations, -1);
  if (first == violations.end() || pool.control().cancelled()) return std::nullopt;
  return first - violations.begin();
}

}  // namespace reconf
