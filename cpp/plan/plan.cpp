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

class Planner {
 public:
  Planner(const Model& model, const std::vector<std::uint8_t>& target)
      : grid_(model.grid),
        target_(target),
        forest_(grid_),
        route_(grid_),
        evaluator_(model, {}, kPlanMemory) {
    // Of the radial states nearest to the operated one, take one on the way to the target.
    const auto order = rising_order(grid_.edges.size(), [&](int e) {
      return (grid_.edges[e].closed ? 0 : 2) + (target[e] != 0 ? 0 : 1);
    });
    start_ = span_in_order(grid_, order);
    forest_.reset(start_);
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
  std::vector<PlanStep> make_radial() {
    std::vector<PlanStep> steps;
    for (const bool closing : {false, true}) {
      for (int e = 0; e < std::ssize(grid_.edges); ++e) {
        if (grid_.edges[e].closed == closing || (forest_.closed()[e] != 0) != closing) continue;
        PlanStep& step = steps.emplace_back();
        (closing ? step.close : step.open) = e;
      }
    }
    if (!steps.empty()) steps.back().feasible = evaluator_.evaluate(start_).feasible();
    return steps;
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
      const bool feasible = evaluator_.evaluate(open_at(next)).feasible();
      stage.step.feasible = feasible;
      if (feasible || stage.depth == pairs) return next;  // no order avoids the target
      ++stage.failures;
      if (control.cancelled() || (effort <= 0 && stage.before != last_branched_)) return next;
      enqueue(next);
    }
  }

  const Grid& grid_;
  const std::vector<std::uint8_t>& target_;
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
