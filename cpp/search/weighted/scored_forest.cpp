#include "search/weighted/scored_forest.hpp"

#include <algorithm>

namespace reconf {
namespace {

constexpr unsigned kRestorerBits = 18;
// Nominal nanoseconds for each node of a changed feeder, with the feeders that are tied to it.
constexpr double kWorkWithinLimits = 1000;

}  // namespace

ScoredForest::ScoredForest(const Model& model, const Goal& goal, const LossModel& losses,
                           const std::shared_ptr<FeederMemory>& memory)
    : model_(&model),
      work_per_node_(model.work_per_node(Needs::of(goal.objectives))),
      ranked_(model, goal, losses, work_),
      cache_(model, Needs::of(goal.objectives), memory),
      root_number_(model.grid.nodes.size()),
      by_root_(model.grid.roots.size()) {
  if (goal.within_limits) restorer_ = std::make_unique<Restorer>(model, kRestorerBits);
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

Outage ScoredForest::restore() {
  restorer_->load(forest().closed());
  restorer_->add_outage(Restorer::Subareas::kAssumed,
                        [&](const Outage&, double) { return control_->cancelled(); });
  Outage sum;
  for (int root = 0; root < std::ssize(by_root_); ++root) sum += restorer_->added(root);
  return sum;
}

void ScoredForest::note_added() {
  added_ = added_in_trial_;
  added_around_.assign(by_root_.size(), {});
  const Layout& layout = restorer_->layout();
  std::vector<int> counted_for(by_root_.size(), -1);
  for (int root = 0; root < std::ssize(by_root_); ++root) {
    const auto count = [&](int other) {
      if (other < 0 || std::exchange(counted_for[other], root) == root) return;
      added_around_[root] += restorer_->added(other);
    };
    count(root);
    for (const int arc : layout.open_arcs(root)) count(layout.feeder_beyond(arc));
  }
}

Outage ScoredForest::added_around(const Loop& loop) const {
  Outage sum;
  if (!restorer_) return sum;
  sum += added_around_[root_of(loop.nodes.front())];
  if (loop.between_roots()) sum += added_around_[root_of(loop.nodes.back())];
  return sum;
}

void ScoredForest::reset(const OpenEdges& open, const Control& control) {
  control_ = &control;
  ranked_.reset(open);
  sums_ = {0, {}, static_cast<double>(forest().switching())};
  for (const Outage& constant : model_->faults.constant) sums_.outage += constant;
  bool feasible = true;
  for (int root = 0; root < std::ssize(by_root_); ++root) {
    sums_.add(1, by_root_[root] = evaluate_feeder(root, feasible));
  }
  if (restorer_) {
    sums_.outage += added_in_trial_ = restore();
    note_added();
  }
  end_trial();
}

int ScoredForest::root_of(int node) const {
  const Forest& now = forest();
  while (now.parent_arc(node) >= 0) node = now.grid().graph.tail(now.parent_arc(node));
  return root_number_[node];
}

void ScoredForest::touch_feeder_of(int node) {
  const int root = root_of(node);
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
    if (restorer_) work_ += kWorkWithinLimits * cache_.feeder().size();
  }
  if (restorer_) {
    added_in_trial_ = restore();
    if (control_->cancelled()) return std::nullopt;
    if (on_restored) on_restored();
    Sums difference{0, added_in_trial_};
    difference.add(-1, {0, added_});
    evaluated_.add(1, difference);
  }
  return evaluated_;
}

void ScoredForest::keep() {
  for (const auto& [root, sums] : touched_) by_root_[root] = sums;
  sums_.add(1, evaluated_);
  if (restorer_) note_added();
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
