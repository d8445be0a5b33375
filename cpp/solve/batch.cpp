#include "solve/batch.hpp"

#include <algorithm>
#include <memory>

#include "restore/restorer.hpp"

namespace reconf {

std::optional<std::size_t> evaluate_batch(const Reduction& reduction, const Model& model,
                                          const bool* closed,
                                          const std::vector<Objective>& objectives,
                                          bool within_limits, std::span<double> values,
                                          std::span<double> violations, ThreadPool& pool) {
  constexpr double kWorkPerTask = 500e3;
  const Needs needs = Needs::of(objectives);
  const double work = model.work_per_node(needs) * static_cast<double>(model.grid.nodes.size());
  within_limits = within_limits && std::ranges::any_of(objectives, counts_outage_hours);
  const auto chunk = within_limits ? 1 : static_cast<std::size_t>(kWorkPerTask / (work + 100)) + 1;
  const std::size_t rows = violations.size();
  const bool counts_switching = std::ranges::any_of(objectives, [](Objective each) {
    return each == Objective::kSwitching || each == Objective::kCost;
  });

  struct Worker {
    Evaluator evaluator;
    std::vector<std::uint8_t> edges;
    std::unique_ptr<Restorer> restorer;
    std::vector<Outage> added;
  };
  std::vector<std::unique_ptr<Worker>> workers(pool.threads());
  pool.run((rows + chunk - 1) / chunk, [&](std::size_t task, int thread) {
    auto& worker = workers[thread];
    if (!worker)
      worker = std::make_unique<Worker>(
          Worker{Evaluator(model, needs),
                 {},
                 within_limits ? std::make_unique<Restorer>(model) : nullptr,
                 {}});
    const std::size_t end = std::min(rows, (task + 1) * chunk);
    for (std::size_t row = task * chunk; row < end; ++row) {
      reduction.edge_states(closed + row * reduction.network.branches.size(), worker->edges);
      auto measures = worker->evaluator.evaluate(worker->edges.data());
      violations[row] = measures ? measures->violation : -1;
      if (!measures) continue;
      if (within_limits) {
        worker->restorer->load(worker->edges.data());
        worker->restorer->added_outage(Restorer::Parts::kConfirmed, worker->added);
        measures = model.total_with(worker->evaluator.by_feeder(), worker->added);
      }
      int switching = 0;
      for (std::size_t e = 0; counts_switching && e < worker->edges.size(); ++e) {
        const Edge& edge = model.grid.edges[e];
        if ((worker->edges[e] != 0) != edge.closed) switching += edge.operations();
      }
      double* value = &values[row * objectives.size()];
      for (const Objective objective : objectives)
        *value++ = measures->value(objective, switching, reduction.network.prices);
    }
    pool.control().advance(static_cast<double>(end - task * chunk) / static_cast<double>(rows));
  });
  const auto first = std::ranges::find(violations, -1);
  if (first == violations.end() || pool.control().cancelled()) return std::nullopt;
  return first - violations.begin();
}

}  // namespace reconf
