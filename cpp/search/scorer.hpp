// From a configuration to its objective values, for searches, plans and batches alike:
//
// 1. `evaluate` solves each feeder's power flow and reliability, with every tie taken to be strong
//    enough, and counts the switching operations;
// 2. `add_restorations` adds the outage that limits on back-feed cause, if the goal has those;
// 3. `values` turns the measures into the goal's objectives.
//
// Step 2 costs by far the most, so a search skips it where the bound from step 1 is enough.

#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "evaluate/incremental.hpp"
#include "grid/spare.hpp"
#include "restore/restorer.hpp"
#include "search/goal.hpp"

namespace reconf {

/// One thread's scorer. It holds the configuration last evaluated.
class Scorer {
 public:
  /// It remembers up to 2^`memory_bits` feeders. `needs` must cover the goal's objectives.
  Scorer(const Model& model, const Goal& goal, Needs needs, unsigned memory_bits);
  Scorer(const Model& model, const Goal& goal, unsigned memory_bits = 0)
      : Scorer(model, goal, Needs::of(goal.objectives), memory_bits) {}

  /// The state of each edge, which must outlast step 2. False if that is not radial. It neither
  /// uses nor fills the memory, and counts operations only for an objective that needs them.
  [[nodiscard]] bool evaluate(const std::uint8_t* closed);

  /// A radial configuration that takes so many operations. It solves only the feeders that differ
  /// from the last one's and are not remembered.
  void evaluate(const OpenEdges& open, int switching);

  /// The same for the configuration that a forest stands for (spare.hpp), from the forest's count.
  void evaluate_forest(const OpenEdges& open, int switching);

  /// What `evaluate_forest` adds to a forest's count.
  int spare_operations(const OpenEdges& open) {
    return model_->grid.spare_nodes > 0 ? spare_.resolve(resolved_ = open) : 0;
  }

  /// Once for each configuration. If that is `enough`, it stops at a lower bound and returns false.
  bool add_restorations(Restorer::Subareas subareas = Restorer::Subareas::kConfirmed,
                        const Restorer::Enough& enough = {});

  [[nodiscard]] const Measures& measures() const { return measures_; }
  [[nodiscard]] int switching() const { return switching_; }
  [[nodiscard]] Values values() const { return goal_->values(measures_, switching_); }
  [[nodiscard]] double value(Objective objective) const {
    return measures_.value(objective, switching_, goal_->prices);
  }

  /// The measures of the feeder that a node is on, for a configuration given by its open edges.
  [[nodiscard]] const Measures& feeder_of(int node) const { return incremental_->feeder_of(node); }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const {
    return (incremental_ ? incremental_->work() : 0) + (restorer_ ? restorer_->work() : 0);
  }

 private:
  const Model* model_;
  const Goal* goal_;
  Needs needs_;
  unsigned memory_bits_;
  // Each is made when it is first needed, since it takes memory in proportion to the grid.
  std::unique_ptr<Evaluator> uncached_;
  std::unique_ptr<IncrementalEvaluator> incremental_;
  std::unique_ptr<Restorer> restorer_;
  SpareParts spare_;
  OpenEdges resolved_;

  const std::uint8_t* closed_ = nullptr;
  const std::vector<Measures>* by_feeder_ = nullptr;
  Measures measures_;
  int switching_ = 0;
};

}  // namespace reconf
