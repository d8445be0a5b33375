// A forest whose changes are tried, evaluated, and then kept or undone, each at a cost that depends
// only on the loops and feeders that it touches.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "evaluate/feeder_cache.hpp"
#include "search/ranking/ranked_forest.hpp"

namespace reconf {

class ScoredForest {
 public:
  ScoredForest(const Model& model, const Goal& goal, const LossModel& losses,
               const std::shared_ptr<FeederMemory>& memory);

  /// Starts afresh at a feasible configuration.
  void reset(const OpenEdges& open, const Control& control);

  /// Ranks the exchanges of one tie, for `change` and `error_scale`.
  const Loop& rank(int slot) { return ranked_.rank(slot); }
  [[nodiscard]] Sums change(const Loop& loop, int place) const {
    return ranked_.change(loop, place);
  }
  [[nodiscard]] double error_scale(int place) const {
    return ranked_.loss_change(place).error_scale;
  }

  /// Adds an exchange of the loop last ranked to the trial.
  void exchange(const Loop& loop, int place);

  /// What the trial's exchanges change by the rankings, and the scale of its error in the losses.
  [[nodiscard]] const Sums& estimate() const { return estimate_; }
  [[nodiscard]] double estimate_error_scale() const { return error_scale_; }
  [[nodiscard]] bool changed() const { return forest().key() != kept_key_; }
  [[nodiscard]] const std::vector<std::pair<int, int>>& trial() const { return trial_; }

  /// What they really change. Nothing if a limit is broken.
  std::optional<Sums> evaluate();

  /// What limits on back-feed add to the outage of the feeders of a loop, and of those tied to
  /// them.
  [[nodiscard]] Outage added_around(const Loop& loop) const;

  /// Ends the trial. Only one that `evaluate` has just found feasible can be kept.
  void keep();
  void undo();

  [[nodiscard]] const Forest& forest() const { return ranked_.forest(); }
  [[nodiscard]] const Sums& sums() const { return sums_; }

  /// The work and the evaluations since the last call. Both ignore the caches, whose
  /// contents depend on what the threads have done before.
  std::pair<double, std::int64_t> take_spent() {
    return {std::exchange(work_, 0), std::exchange(evaluations_, 0)};
  }
  void add_work(double work) { work_ += work; }

  /// Called after each evaluation with back-feed within limits, as those take long.
  std::function<void()> on_restored;

 private:
  Sums evaluate_feeder(int root, bool& feasible);
  [[nodiscard]] int root_of(int node) const;
  void touch_feeder_of(int node);
  Outage restore();
  void note_added();
  void end_trial();

  const Model* model_;
  double work_ = 0, work_per_node_;
  std::int64_t evaluations_ = 0;
  RankedForest ranked_;
  FeederCache cache_;
  std::vector<int> root_number_;  // by node, for roots
  std::vector<Sums> by_root_;
  Sums sums_;
  std::unique_ptr<Restorer> restorer_;  // with back-feed within limits
  const Control* control_ = nullptr;
  Outage added_, added_in_trial_;
  std::vector<Outage> added_around_;  // by root
  std::uint64_t kept_key_ = 0;

  std::vector<std::pair<int, int>> trial_;     // each exchange's slot, and the edge that it closed
  std::vector<std::pair<int, Sums>> touched_;  // roots, with their sums after the trial
  Sums estimate_, evaluated_;
  double error_scale_ = 0;
  int kept_switching_ = 0;
  Loop loop_;
};

}  // namespace reconf
