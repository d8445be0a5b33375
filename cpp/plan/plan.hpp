#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "support/control.hpp"

namespace reconf {

/// Close one edge, then open another. Until a grid that is not radial as operated has become so,
/// steps do only one of the two, and the other is -1. So do those that energise a spare part.
struct PlanStep {
  int close = -1, open = -1;
  std::optional<bool> feasible;  // after the step; unknown if that state is not radial
  bool ties_supplies = false, ties_transformers = false;  // while both edges are closed
};

struct Plan {
  std::vector<PlanStep> steps;
  bool proven = true;  // no order has fewer steps that break limits
};

/// The fewest operations from the operated state to a radial one, in the order with the fewest
/// infeasible states that is found within `effort` evaluations.
Plan plan_switching(const Model& model, const std::vector<std::uint8_t>& target_closed,
                    std::int64_t effort, const Control& control);

}  // namespace reconf
