#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "evaluate/objectives.hpp"
#include "evaluate/power_flow.hpp"
#include "evaluate/reliability.hpp"

namespace reconf {

/// A grid made ready for evaluation. Read-only, and shared by all threads.
struct Model {
  Model(Grid from, SweepKernel kernel, bool as_general = false)
      : grid(std::move(from)), sweep(grid, kernel, as_general), faults(grid) {}

  /// Adds up `of_root(root)` part by part. Parts that were evaluated as grids of their own then
  /// add up to the same total, to the last bit.
  template <class OfRoot>
  [[nodiscard]] Measures total(OfRoot of_root) const {
    Measures whole;
    for (auto root = grid.roots.begin(); root != grid.roots.end();) {
      const int part = grid.part_of[*root];
      Measures sum;
      sum.outage = faults.constant[part];
      for (; root != grid.roots.end() && grid.part_of[*root] == part; ++root) sum += of_root(*root);
      whole += sum;
    }
    return whole;
  }

  /// The same for measures by feeder, each with an outage added.
  [[nodiscard]] Measures total_with(const std::vector<Measures>& by_feeder,
                                    const std::vector<Outage>& added) const {
    std::size_t feeder = 0;
    return total([&](int /*root*/) {
      Measures measures = by_feeder[feeder];
      measures.outage += added[feeder++];
      return measures;
    });
  }

  /// Nominal nanoseconds to evaluate one node. Budgets count in this unit, never in measured time,
  /// so that results do not depend on the machine's load.
  [[nodiscard]] double work_per_node(Needs needs) const;

  Grid grid;
  SweepTables sweep;
  FaultTables faults;
};

/// One thread's evaluation of configurations. Keeps nothing from one to the next.
class Evaluator {
 public:
  Evaluator(const Model& model, Needs needs);

  /// Nothing if the closed edges are not radial.
  std::optional<Measures> evaluate(const std::uint8_t* closed);

  /// The measures of each feeder in that configuration.
  [[nodiscard]] const std::vector<Measures>& by_feeder() const { return by_feeder_; }

  /// Evaluates the feeder last built in `feeder()`.
  Measures evaluate_feeder();
  Feeder& feeder() { return feeder_; }

 private:
  const Model* model_;
  Needs needs_;
  Feeder feeder_;
  PowerFlow power_flow_;
  Reliability reliability_;
  std::vector<Measures> by_feeder_;
};

}  // namespace reconf
