// The order of switching.
//
// The states between two radial configurations form a graph, with an arc for each exchange that
// closes a tie of the start and opens one of the target. Dijkstra's algorithm on the number of
// infeasible states, deepest first and evaluating a state only when its turn comes, takes one
// evaluation a step if nothing is in the way, and tries every order before it accepts a failure.

#include "plan/plan.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

#include "evaluate/incremental.hpp"
#include "grid/forest.hpp"
#include "support/key_set.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

constexpr unsigned kPlanMemory = 8;  // of the cache of feeders: a plan meets few

/// A state between two switching steps, and the step that leads to it.
struct Stage {
  int before;  // -1 at the start
  int depth, failures;
  PlanStep step;
};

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
  Planner(const Model& model, const std::vector<std::uint8_t>& target)
      : model_(model),
        grid_(model.grid),
        wanted_(target),
        target_(target),
        idle_(edges_at_dead_nodes(grid_, target)),
        forest_(grid_),
        route_(grid_),
        evaluator_(model, {}, kPlanMemory) {
    // Of the radial states nearest to the operated one, take one on the way to the target.
    const auto order = rising_order(grid_.edges.size(), [&](int e) {
      return idle_[e] ? 4 : (grid_.edges[e].closed ? 0 : 2) + (target[e] != 0 ? 0 : 1);
    });
    start_ = span_in_order(grid_, order);
    forest_.reset(start_);
    // Spare parts that end up dead hang on the forest as leaves, which no exchange touches.
    for (int e = 0; e < std::ssize(grid_.edges); ++e) {
      if (!idle_[e]) continue;
      if (target[e] == 0) idle_open_.push_back(e);
      target_[e] = forest_.closed()[e];
    }
  }

  Plan plan(std::int64_t effort, const Control& control) {
    Plan plan{make_radial()};
    const auto pairs = std::ranges::count_if(start_, [&](int edge) { return target_[edge] != 0; });
    stages_.push_back({-1, 0, 0, {}});
    int current = 0;
    while (stages_[current].depth < pairs && !control.cancelled()) {
      if (effort <= 0) {  // go on from here, whatever is waiting elsewhere
        queue_ = {};
        reached_ = {};
      }
      branch_from(current);
      current = next_stage(pairs, effort, control);
    }
    plan.proven = effort > 0 || stages_[current].failures == 0;
    for (const int stage : path_to(current)) plan.steps.push_back(stages_[stage].step);
    return plan;
  }

 private:
  /// The steps that only open or only close, which lead from the operated state to `start_`.
  std::vector<PlanStep> make_radial() {
    std::vector<PlanStep> steps;
    std::vector<std::uint8_t> closed;
    closed.reserve(grid_.edges.size());
    for (const Edge& edge : grid_.edges) closed.push_back(edge.closed ? 1 : 0);
    Evaluator evaluator(model_, {});
    for (const int state : {0, 1}) {
      for (int e = 0; e < std::ssize(grid_.edges); ++e) {
        if (closed[e] == state || (idle_[e] ? wanted_[e] : forest_.closed()[e]) != state) continue;
        PlanStep& step = steps.emplace_back();
        (state == 1 ? step.close : step.open) = e;
        closed[e] = state;
        // Without spare parts, no state before the last is radial.
        const auto measures =
            grid_.spare_nodes > 0 ? evaluator.evaluate(closed.data()) : std::nullopt;
        if (measures) step.feasible = measures->feasible();
      }
    }
    if (!steps.empty()) steps.back().feasible = feasible(start_);
    return steps;
  }

  bool feasible(OpenEdges open) {
    std::erase_if(open, [&](int edge) { return idle_[edge]; });
    open.insert(open.end(), idle_open_.begin(), idle_open_.end());
    return evaluator_.evaluate(open).feasible();
  }

  [[nodiscard]] std::vector<int> path_to(int stage) const {
    std::vector<int> path;
    for (; stages_[stage].before >= 0; stage = stages_[stage].before) path.push_back(stage);
    std::ranges::reverse(path);
    return path;
  }

  [[nodiscard]] OpenEdges open_at(int stage) const {
    OpenEdges open = start_;
    for (const int earlier : path_to(stage)) {
      *std::ranges::find(open, stages_[earlier].step.close) = stages_[earlier].step.open;
    }
    return open;
  }

  void enqueue(int stage) {
    queue_.emplace(-stages_[stage].failures, stages_[stage].depth, -stage);
  }

  void branch_from(int stage) {
    last_branched_ = stage;
    route_.follow(forest_, forest_, open_at(stage), loop_);
    for (int slot = 0; slot < forest_.slots(); ++slot) {
      if (target_[forest_.open()[slot]] == 0) continue;
      forest_.find_loop(slot, loop_);
      const bool supplies =
          grid_.nodes[loop_.nodes.front()].supply != grid_.nodes[loop_.nodes.back()].supply;
      const bool transformers = 1 < std::ranges::count_if(loop_.arcs, [&](int arc) {
                                  return grid_.edges[arc / 2].members.front().branch.transformer;
                                });
      for (int place = 0; place < loop_.size(); ++place) {
        // Stages come in order of failures, so the first way to a state is as good as any.
        const std::uint64_t key = forest_.key_after(loop_, place);
        if (target_[loop_.edge(place)] != 0 || !reached_.insert(key)) continue;
        stages_.push_back({stage,
                           stages_[stage].depth + 1,
                           stages_[stage].failures,
                           {loop_.edge(loop_.tie), loop_.edge(place), {}, supplies, transformers}});
        enqueue(static_cast<int>(stages_.size()) - 1);
      }
    }
  }

  int next_stage(std::ptrdiff_t pairs, std::int64_t& effort, const Control& control) {
    for (;;) {
      const int next = -std::get<2>(queue_.top());
      queue_.pop();
      Stage& stage = stages_[next];
      if (stage.step.feasible.has_value()) return next;
      --effort;
      const bool keeps_limits = feasible(open_at(next));
      stage.step.feasible = keeps_limits;
      if (keeps_limits || stage.depth == pairs) return next;  // no order avoids the target
      ++stage.failures;
      if (control.cancelled() || (effort <= 0 && stage.before != last_branched_)) return next;
      enqueue(next);
    }
  }

  const Model& model_;
  const Grid& grid_;
  const std::vector<std::uint8_t>& wanted_;
  std::vector<std::uint8_t> target_;  // the same as a spanning forest
  std::vector<bool> idle_;            // by edge: it ends at a node that is dead in the target
  OpenEdges idle_open_;
  Forest forest_;
  Route route_;
  Loop loop_;
  IncrementalEvaluator evaluator_;
  OpenEdges start_;
  std::vector<Stage> stages_;
  int last_branched_ = 0;
  std::priority_queue<std::tuple<int, int, int>> queue_;
  KeySet reached_;
};

}  // namespace

Plan plan_switching(const Model& model, const std::vector<std::uint8_t>& target_closed,
                    std::int64_t effort, const Control& control) {
  return Planner(model, target_closed).plan(effort, control);
}

}  // namespace reconf
