// A plan first makes the operated state radial, if it is not, and then exchanges branches.

#include "plan/plan.hpp"

#include <algorithm>

#include "plan/exchange_order.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

std::vector<bool> edges_at_dead_nodes(const Grid& grid, const std::vector<std::uint8_t>& closed) {
  std::vector<bool> live(grid.nodes.size());
  Feeder feeder(grid);
  for (const int root : grid.roots) {
    feeder.build(root, closed.data());
    for (int at = 0; at < feeder.size(); ++at) live[feeder.node(at)] = true;
  }
  std::vector<bool> found;
  found.reserve(grid.edges.size());
  for (const Edge& edge : grid.edges) found.push_back(!live[edge.node[0]] || !live[edge.node[1]]);
  return found;
}

class Planner {
 public:
  Planner(const Model& model, const Goal& goal, const std::vector<std::uint8_t>& target)
      : model_(model),
        grid_(model.grid),
        wanted_(target),
        target_(target),
        idle_(edges_at_dead_nodes(grid_, target)),
        start_(grid_),
        merit_(model, goal) {
    // Of the radial states nearest to the operated one, take one on the way to the target.
    const auto order = rising_order(grid_.edges.size(), [&](int e) {
      if (idle_[e]) return 4;
      return (grid_.edges[e].closed ? 0 : 2) + (target[e] != 0 ? 0 : 1);
    });
    start_.reset(span_in_order(grid_, order));
    // Spare parts that end up dead hang on the forest as leaves, which no exchange touches.
    for (int e = 0; e < std::ssize(grid_.edges); ++e) {
      if (!idle_[e]) continue;
      if (target[e] == 0) idle_open_.push_back(e);
      target_[e] = start_.closed()[e];
    }
  }

  Plan plan(const Reduction& reduction, std::int64_t effort, Control& control) {
    std::vector<std::uint8_t> closed;
    closed.reserve(grid_.edges.size());
    for (const Edge& edge : grid_.edges) closed.push_back(edge.closed ? 1 : 0);
    const auto operated = if_radial(closed);
    Plan plan;
    plan.steps = make_radial(closed);
    merit_.scale(operated ? operated : if_radial(closed), if_radial(wanted_));
    if (operated) plan.merit = merit_.of(*operated, 0);
    plan.starts_feasible = operated && operated->feasible();
    ExchangeOrder(reduction, model_, merit_, start_.open(), target_, [&](OpenEdges open) {
      std::erase_if(open, [&](int edge) { return idle_[edge]; });
      open.insert(open.end(), idle_open_.begin(), idle_open_.end());
      return open;
    }).extend(plan, effort, control);

    int switching = 0;
    for (PlanStep& step : plan.steps) {
      for (const int edge : {step.close, step.open}) {
        switching += edge < 0 ? 0 : grid_.edges[edge].operations();
      }
      step.switching = switching;
      step.merit = merit_.of(step.after.value_or(Measures{}), switching);
    }
    return plan;
  }

 private:
  /// Takes `closed` from the operated state to `start_`, by steps that only open or only close.
  std::vector<PlanStep> make_radial(std::vector<std::uint8_t>& closed) {
    std::vector<PlanStep> steps;
    for (const std::uint8_t state : {0, 1}) {
      for (int e = 0; e < std::ssize(grid_.edges); ++e) {
        const std::uint8_t wanted = idle_[e] ? wanted_[e] : start_.closed()[e];
        if (closed[e] == state || wanted != state) continue;
        PlanStep& step = steps.emplace_back();
        step.close = state == 1 ? e : -1;
        step.open = state == 0 ? e : -1;
        closed[e] = state;
        // Without spare parts, no state before the last is radial.
        if (grid_.spare_nodes > 0) step.after = if_radial(closed);
      }
    }
    if (!steps.empty()) steps.back().after = if_radial(closed);
    return steps;
  }

  std::optional<Measures> if_radial(const std::vector<std::uint8_t>& closed) {
    Feeder feeder(grid_);
    std::size_t fed = grid_.spare_nodes;  // those count whether they are fed or not
    for (const int root : grid_.roots) {
      if (!feeder.build(root, closed.data())) return std::nullopt;
      for (int at = 0; at < feeder.size(); ++at) fed += grid_.nodes[feeder.node(at)].spare ? 0 : 1;
    }
    if (fed != grid_.nodes.size()) return std::nullopt;
    OpenEdges open;
    for (int e = 0; e < std::ssize(closed); ++e) {
      if (closed[e] == 0) open.push_back(e);
    }
    return merit_.in_full(open);
  }

  const Model& model_;
  const Grid& grid_;
  const std::vector<std::uint8_t>& wanted_;
  std::vector<std::uint8_t> target_;  // the same as a spanning forest
  std::vector<bool> idle_;            // by edge: it ends at a node that is dead in the target
  OpenEdges idle_open_;
  Forest start_;
  Merit merit_;
};

}  // namespace

Plan plan_switching(const Reduction& reduction, const Model& model, const Goal& goal,
                    const std::vector<std::uint8_t>& target_closed, std::int64_t effort,
                    Control& control) {
  return Planner(model, goal, target_closed).plan(reduction, effort, control);
}

}  // namespace reconf
