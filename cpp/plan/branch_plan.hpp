// A plan in the user's branches, with what each step leaves behind.

#pragma once

#include <optional>
#include <vector>

#include "plan/plan.hpp"
#include "state/violations.hpp"

namespace reconf {

/// The radial state after a step.
struct StateAfter {
  bool feasible = true;
  double cost = 0;
  std::vector<double> values;        // of the `reported` objectives; NaN if the power flow diverges
  std::optional<double> gain_share;  // none if the plan gains nothing
  std::vector<Breach> violations;
};

/// Parallel branches that open together have a step each, and the closing is in the first of
/// those, or in the last if the step must open first.
struct BranchStep {
  std::optional<int> close, open;
  std::vector<int> parallel;  // `open` and the others of its group, if it has one
  bool ties_supplies = false, ties_transformers = false;
  ClosedLoop loop;
  double interrupted_kw = 0;
  std::optional<StateAfter> after;
};

struct BranchPlan {
  std::vector<BranchStep> steps;
  bool proven = true;
  std::optional<int> pays_until;  // the steps after which the cost is least, if the goal has it
};

/// `plan_switching` from the operated state to `target`.
BranchPlan plan_in_branches(const Configuration& target, Goal goal,
                            const std::vector<Objective>& reported, std::int64_t effort,
                            Control& control);

}  // namespace reconf
