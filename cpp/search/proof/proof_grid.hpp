#pragma once

#include "search/proof/cut_grid.hpp"
#include "search/proof/flow_tables.hpp"

namespace reconf {

/// All that a proof knows of a grid, whatever the objectives. Read-only, and shared by all threads.
struct ProofGrid {
  explicit ProofGrid(const Model& model);

  [[nodiscard]] const Grid& grid() const { return cut.model.grid; }

  const Model* whole;
  CutGrid cut;
  Skeleton skeleton;
  FlowTables flow;
};

}  // namespace reconf
