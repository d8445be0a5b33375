// The order of the exchanges between two radial configurations.
//
// The states between them form a graph, with an arc for each exchange that closes a tie of the
// start and opens one of the target. Dijkstra's algorithm counts infeasible states, and then steps
// that must open first. It goes deepest first, by the most gain, and checks a step only when its
// turn comes. So it is greedy while nothing is in the way, and tries every order before it accepts
// a failure. Some loops can never be closed, so the search for safe ones is bounded; after that an
// unsafe step is merely put off for as long as another can be taken.

#pragma once

#include <functional>
#include <queue>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "plan/merit.hpp"
#include "plan/plan.hpp"
#include "support/key_set.hpp"

namespace reconf {

class ExchangeOrder {
 public:
  /// `start` and the edge states `target` are spanning forests. `actual` gives the edges that are
  /// really open in such a forest, in which dead spare parts hang on as leaves.
  ExchangeOrder(const Reduction& reduction, const Model& model, Merit& merit, OpenEdges start,
                const std::vector<std::uint8_t>& target,
                std::function<OpenEdges(OpenEdges)> actual);

  /// Adds the exchanges to a plan, and sets its `proven`.
  void extend(Plan& plan, std::int64_t effort, Control& control);

 private:
  /// A state between two switching steps, and the step that leads to it.
  struct Stage {
    int before = -1;  // none at the start
    std::uint64_t key = 0;
    int depth = 0, failures = 0, unsafe = 0;
    double change = 0;  // of the merit
    bool evaluated = false, loop_checked = false;
    PlanStep step;
  };

  /// The last stage; -1 if `strict` and the search for safe loops has gone on for too long.
  int search(bool strict, std::int64_t& effort, Control& control);
  int next_stage(std::int64_t& effort, const Control& control);
  void branch_from(int stage);
  void refine(int stage, std::vector<std::pair<int, double>>& children);
  bool is_safe(int stage);
  void enqueue(int stage);
  [[nodiscard]] std::vector<int> path_to(int stage) const;
  [[nodiscard]] OpenEdges open_at(int stage) const;
  const Loop& loop_of(int stage);
  double moved_load(int stage);

  const Grid* grid_;
  Merit* merit_;
  OpenEdges start_;
  const std::vector<std::uint8_t>* target_;
  std::function<OpenEdges(OpenEdges)> actual_;
  double work_ = 0;  // of the rankings, which a plan does not budget
  LossModel losses_;
  RankedForest ranked_;
  LoopCheck loops_;
  std::unordered_map<std::uint64_t, ClosedLoop> checked_;  // by state and tie
  int pairs_, refinements_ = 0;
  double tries_ = 0;

  bool strict_ = true, met_unsafe_ = false;
  std::vector<Stage> stages_;
  int last_branched_ = 0;
  std::priority_queue<std::tuple<int, int, int, bool, double, int>> queue_;
  KeySet settled_, evaluated_;  // states
};

}  // namespace reconf
