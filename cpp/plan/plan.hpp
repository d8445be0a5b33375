#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "plan/closed_loop.hpp"
#include "search/goal.hpp"
#include "support/control.hpp"

namespace reconf {

/// Close one edge, then open another, unless the closed loop is a hazard. Until a grid that is not
/// radial as operated has become so, steps do only one of the two, and the other is -1. So do those
/// that energise a spare part.
struct PlanStep {
  int close = -1, open = -1;
  bool ties_supplies = false, ties_transformers = false;  // while both edges are closed
  ClosedLoop loop;
  double interrupted_kw = 0;      // if it opens first
  std::optional<Measures> after;  // unknown if that state is not radial
  int switching = 0;              // so far
  double merit = 0;               // of that state: see merit.hpp
};

struct Plan {
  std::vector<PlanStep> steps;
  bool proven = true;            // no order has fewer steps that break limits
  std::optional<double> merit;   // of the operated state, if it is radial
  bool starts_feasible = false;  // that state is radial, and keeps every limit
};

/// The fewest operations from the operated state to a radial one. Their order has the fewest
/// infeasible states that are found within `effort` evaluations, then the fewest steps that must
/// open first, and then the most gain first.
Plan plan_switching(const Reduction& reduction, const Model& model, const Goal& goal,
                    const std::vector<std::uint8_t>& target_closed, std::int64_t effort,
                    Control& control);

}  // namespace reconf
