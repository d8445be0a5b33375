#pragma once

#include <memory>

#include "evaluate/objectives.hpp"
#include "evaluate/reliability.hpp"
#include "flow/balanced/sweep_tables.hpp"
#include "flow/power_flow.hpp"

namespace reconf {

/// A grid made ready for evaluation. Read-only, and shared by all threads.
struct Model {
  Model(Grid from, SweepKernel kernel, bool as_general = false);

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

  /// One thread's power flow of this grid, which must not move while that is in use.
  [[nodiscard]] std::unique_ptr<PowerFlow> make_power_flow() const;

  /// Nominal nanoseconds to evaluate one node. Budgets count in this unit, never in measured time,
  /// so that results do not depend on the machine's load.
  [[nodiscard]] double work_per_node(Needs needs) const;

  Grid grid;
  SweepTables sweep;  // restoration and the proof read these too
  FaultTables faults;
};

}  // namespace reconf
