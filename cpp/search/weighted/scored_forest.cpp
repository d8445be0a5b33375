#include "search/weighted/scored_forest.hpp"

#include <algorithm>

namespace reconf {

ScoredForest::ScoredForest(const Model& model, const Goal& goal, const LossModel& losses,
                           const std::shared_ptr<FeederMemory>& memory)
    : model_(&model),
      work_per_node_(model.work_per_node(Needs::of(goal.objectives))),
      ranked_(model, goal, losses, work_),
      cache_(model, Needs::of(goal.objectives), memory),
      root_number_(model.grid.nodes.size()),
      by_root_(model.grid.roots.size()) {
  for (int k = 0; k < std::ssize(model.grid.roots); ++k) root_number_[model.grid.roots[k]] = k;
}

Sums ScoredForest::evaluate_feeder(int root, bool& feasible) {
  // A way by remote control through a spare part depends on edges outside the feeder.
  const std::uint64_t context = model_->faults.remote_spare_ties ? forest().key() : 0;
  const Measures measures = cache_.evaluate(root, forest().closed(), context);
  work_ += 150 + work_per_node_ * cache_.feeder().size();
  feasible = feasible && measures.feasible();
  return {measures.losses, measures.outage};
}

void ScoredForest::reset(const OpenEdges& open) {
  ranked_.reset(open);
  sums_ = {0, {}, static_cast<double>(forest().switching())};
  for (const Outage& constant : model_->faults.constant) sums_.outage += constant;
  bool feasible = true;
  for (int root = 0; root < std::ssize(by_root_); ++root) {
    sums_.add(1, by_root_[root] = evaluate_feeder(root, feasible));
  }
  end_trial();
}

void ScoredForest::touch_feeder_of(int node) {
  const Forest& now = forest();
  while (now.parent_arc(node) >= 0) node = now.grid().graph.tail(now.parent_arc(node));
  const int root = root_number_[node];
  if (std::ranges::find(touched_, root, &std::pair<int, Sums>::first) == touched_.end()) {
    touched_.emplace_back(root, Sums{});
  }
}

void ScoredForest::exchange(const Loop& loop, int place) {
  estimate_.add(1, change(loop, place));
  error_scale_ += error_scale(place);
  trial_.emplace_back(loop.slot, loop.edge(loop.tie));
  touch_feeder_of(loop.nodes.front());
  touch_feeder_of(loop.nodes.back());
  ranked_.exchange(loop, place);
}

std::optional<Sums> ScoredForest::evaluate() {
  ++evaluations_;
  evaluated_ = {0, {}, static_cast<double>(forest().switching() - kept_switching_)};
  bool feasible = true;
  for (auto& [root, sums] : touched_) {
    sums = evaluate_feeder(root, feasible);
    if (!feasible) return std::nullopt;
    Sums difference = sums;  // first, so that a feeder that is as it was adds exactly nothing
    difference.add(-1, by_root_[root]);
    evaluated_.add(1, difference);
  }
  return evaluated_;
}

void ScoredForest::keep() {
  for (const auto& [root, sums] : touched_) by_root_[root] = sums;
  sums_.add(1, evaluated_);
  end_trial();
}

void ScoredForest::undo() {
  for (std::size_t left = trial_.size(); left > 0 && changed(); --left) {
    const auto [slot, edge] = trial_[left - 1];
    forest().find_loop(slot, loop_);
    int place = 0;
    while (loop_.edge(place) != edge) ++place;
    ranked_.exchange(loop_, place);
  }
  end_trial();
}

void ScoredForest::end_trial() {
  trial_.clear();
  touched_.clear();
  estimate_ = {};
  error_scale_ = 0;
  kept_key_ = forest().key();
  kept_switching_ = forest().switching();
}

}  // namespace reconf
