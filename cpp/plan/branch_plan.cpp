#include "plan/branch_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace reconf {
namespace {

StateAfter state_after(const Plan& plan, const PlanStep& step, const Measures& measures,
                       const Goal& goal, const std::vector<Objective>& reported) {
  StateAfter after;
  after.feasible = measures.feasible();
  after.cost = measures.value(Objective::kCost, step.switching, goal.prices);
  for (const Objective objective : reported) {
    const double value = measures.value(objective, step.switching, goal.prices);
    after.values.push_back(value < kInfinity ? value : std::numeric_limits<double>::quiet_NaN());
  }
  if (plan.merit && plan.steps.back().after && step.merit < kInfinity) {
    const double gain = *plan.merit - plan.steps.back().merit;
    if (gain > 0 && gain < kInfinity) after.gain_share = (*plan.merit - step.merit) / gain;
  }
  return after;
}

void add_steps(const NetworkModel& network, const PlanStep& step, std::vector<BranchStep>& steps) {
  std::vector<int> group;
  if (step.open >= 0) {
    for (const Member& each : network.model.grid.edges[step.open].members) {
      group.push_back(each.index);
    }
  }
  const std::size_t first = steps.size();
  for (std::size_t k = 0; k < std::max<std::size_t>(group.size(), 1); ++k) {
    BranchStep& added = steps.emplace_back();
    if (!group.empty()) added.open = group[k];
    if (group.size() > 1) added.parallel = group;
    added.ties_supplies = step.ties_supplies;
    added.ties_transformers = step.ties_transformers;
  }
  if (step.close < 0) return;
  BranchStep& closing = step.loop.hazard == ClosedLoop::kNone ? steps[first] : steps.back();
  closing.close = network.reduction.branch_of[step.close];
  closing.loop = step.loop;
  closing.interrupted_kw = step.interrupted_kw;
}

void add_violations(const NetworkModel& network, std::vector<BranchStep>& steps,
                    const Control& control) {
  std::valarray<bool> closed = network.states({&network.operated, 1});
  for (BranchStep& step : steps) {
    if (step.close) closed[*step.close] = true;
    if (step.open) closed[*step.open] = false;
    if (!step.after || step.after->feasible || control.cancelled()) continue;
    const Configuration state(network, std::begin(closed));
    step.after->violations = violations_of(state, envelope_of(state, control));
  }
}

/// The fewest steps that leave a feasible state of least cost.
std::optional<int> cheapest_stop(const std::vector<BranchStep>& steps,
                                 std::optional<double> operated_cost) {
  std::optional<int> stop = operated_cost ? std::optional(0) : std::nullopt;
  double least = operated_cost.value_or(kInfinity);
  for (int k = 0; k < std::ssize(steps); ++k) {
    const std::optional<StateAfter>& after = steps[k].after;
    if (!after || !after->feasible || after->cost >= least) continue;
    least = after->cost;
    stop = k + 1;
  }
  return stop;
}

}  // namespace

BranchPlan plan_in_branches(const Configuration& target, Goal goal,
                            const std::vector<Objective>& reported, std::int64_t effort,
                            Control& control) {
  const NetworkModel& network = target.network();
  for (std::size_t e = 0; e < target.edges().size(); ++e) {
    const Edge& edge = network.model.grid.edges[e];
    if (!edge.switchable && edge.closed != (target.edges()[e] != 0)) {
      throw std::invalid_argument("a branch that cannot be switched differs");
    }
  }
  goal.prices = network.reduction.network.prices;
  const Plan plan =
      plan_switching(network.reduction, network.model, goal, target.edges(), effort, control);
  BranchPlan found;
  found.proven = plan.proven;
  for (const PlanStep& step : plan.steps) {
    add_steps(network, step, found.steps);
    if (step.after) found.steps.back().after = state_after(plan, step, *step.after, goal, reported);
  }
  add_violations(target.given_network(), found.steps, control);
  if (std::ranges::find(goal.objectives, Objective::kCost) != goal.objectives.end()) {
    found.pays_until = cheapest_stop(found.steps, plan.starts_feasible ? plan.merit : std::nullopt);
  }
  return found;
}

}  // namespace reconf
