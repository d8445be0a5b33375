#include "plan/exchange_order.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace reconf {
namespace {

// Exchanges whose estimates are too close to tell apart are evaluated, this many for each step,
// unless an evaluation has so many nodes times steps that the plan would no longer be quick.
constexpr int kMaxRefinedPerStep = 3;
constexpr double kMaxCellsToRefine = 1e6;
// The states that the search for safe loops may visit, times the nodes; and their bounds.
constexpr int kSafeSearchWork = 30'000, kMinSafeSearch = 30, kMaxSafeSearch = 500;

}  // namespace

ExchangeOrder::ExchangeOrder(const Reduction& reduction, const Model& model, Merit& merit,
                             OpenEdges start, const std::vector<std::uint8_t>& target,
                             std::function<OpenEdges(OpenEdges)> actual)
    : grid_(&model.grid),
      merit_(&merit),
      start_(std::move(start)),
      target_(&target),
      actual_(std::move(actual)),
      losses_(model.grid),
      ranked_(model, {merit.outage_objectives()}, losses_, work_),
      loops_(reduction),
      pairs_(static_cast<int>(
          std::ranges::count_if(start_, [&](int edge) { return target[edge] != 0; }))) {}

void ExchangeOrder::extend(Plan& plan, std::int64_t effort, Control& control) {
  std::int64_t left = effort;
  int last = search(true, left, control);
  if (last < 0) last = search(false, left = effort, control);
  plan.proven = left > 0 || stages_[last].failures == 0;
  for (const int stage : control.cancelled() ? std::vector<int>() : path_to(last)) {
    PlanStep step = stages_[stage].step;
    step.after = merit_->in_full(actual_(open_at(stage)));
    if (step.loop.hazard != ClosedLoop::kNone) step.interrupted_kw = moved_load(stage);
    plan.steps.push_back(step);
  }
}

int ExchangeOrder::search(bool strict, std::int64_t& effort, Control& control) {
  const auto nodes = static_cast<int>(grid_->nodes.size());
  const bool quick = 1.0 * nodes * grid_->timeline->steps() <= kMaxCellsToRefine;
  int patience = pairs_ + std::clamp(kSafeSearchWork / nodes, kMinSafeSearch, kMaxSafeSearch);
  strict_ = strict;
  refinements_ = quick ? 2 * kMaxRefinedPerStep * pairs_ : 0;
  ranked_.go_to(start_);
  stages_.assign(1, {});
  stages_[0].key = ranked_.forest().key();
  queue_ = {};
  settled_ = evaluated_ = {};
  int current = 0;
  while (stages_[current].depth < pairs_ && !control.cancelled()) {
    if (strict && met_unsafe_ && patience-- == 0) return -1;
    if (effort <= 0) {  // go on from here, whatever is waiting elsewhere
      queue_ = {};
      settled_ = {};
    }
    branch_from(current);
    current = next_stage(effort, control);
    // Half for the way so far, and half for the tries, of which few orders need many.
    ++tries_;
    const double done = 0.5 * (1.0 * stages_[current].depth / pairs_ + tries_ / (tries_ + pairs_));
    control.advance(std::max(done - control.done(), 0.0));
  }
  return current;
}

int ExchangeOrder::next_stage(std::int64_t& effort, const Control& control) {
  for (;;) {
    const int next = -std::get<5>(queue_.top());
    queue_.pop();
    Stage& stage = stages_[next];
    if (settled_.contains(stage.key)) continue;
    if (!std::exchange(stage.evaluated, true)) {
      effort -= evaluated_.insert(stage.key) ? 1 : 0;
      // No order avoids the target.
      if (!merit_->plain(actual_(open_at(next))).feasible() && stage.depth < pairs_) {
        ++stage.failures;
        if (!control.cancelled() && (effort > 0 || stage.before == last_branched_)) {
          enqueue(next);
          continue;
        }
      }
    }
    if (!std::exchange(stage.loop_checked, true) && !is_safe(next)) {
      met_unsafe_ = true;
      stage.unsafe += strict_ ? 1 : 0;
      enqueue(next);
      continue;
    }
    settled_.insert(stage.key);
    return next;
  }
}

void ExchangeOrder::enqueue(int stage) {
  const Stage& each = stages_[stage];
  queue_.emplace(-each.failures, -each.unsafe, each.depth,
                 each.step.loop.hazard == ClosedLoop::kNone, -each.change, -stage);
}

void ExchangeOrder::branch_from(int stage) {
  last_branched_ = stage;
  ranked_.go_to(open_at(stage));
  const Forest& forest = ranked_.forest();
  std::vector<std::pair<int, double>> children;  // with the likely error of each change
  for (int slot = 0; slot < forest.slots(); ++slot) {
    if ((*target_)[forest.open()[slot]] == 0) continue;
    const Loop& loop = ranked_.rank(slot);
    const auto is_transformer = [&](int arc) {
      return grid_->edges[arc / 2].members.front().branch.transformer();
    };
    PlanStep step;
    step.close = loop.edge(loop.tie);
    step.ties_supplies =
        grid_->nodes[loop.nodes.front()].supply != grid_->nodes[loop.nodes.back()].supply;
    step.ties_transformers = std::ranges::count_if(loop.arcs, is_transformer) > 1;
    for (int place = 0; place < loop.size(); ++place) {
      step.open = loop.edge(place);
      const std::uint64_t key = forest.key_after(loop, place);
      if ((*target_)[step.open] != 0 || settled_.contains(key)) continue;
      const auto [change, error] = merit_->estimate(ranked_, place);
      const Stage& from = stages_[stage];
      children.emplace_back(stages_.size(), error);
      stages_.push_back({stage, key, from.depth + 1, from.failures, from.unsafe,
                         std::isfinite(change) ? change : 0, false, false, step});
    }
  }
  refine(stage, children);
  for (const auto& child : children) enqueue(child.first);
}

void ExchangeOrder::refine(int stage, std::vector<std::pair<int, double>>& children) {
  if (refinements_ <= 0 || children.size() < 2) return;
  std::ranges::stable_sort(children, {}, [&](auto child) { return stages_[child.first].change; });
  const double best = stages_[children[0].first].change + children[0].second;
  const auto merit_at = [&](int at) {
    return merit_->of(merit_->in_full(actual_(open_at(at))), 0);
  };
  std::vector<int> to_refine;
  for (const auto& [child, error] : children) {
    const bool close = !merit_->estimates_all() || stages_[child].change - error <= best;
    if (close && std::ssize(to_refine) < kMaxRefinedPerStep) to_refine.push_back(child);
  }
  if (to_refine.size() < 2) return;
  for (const int child : to_refine) {
    --refinements_;
    const double change = merit_at(child) - merit_at(stage);
    if (std::isfinite(change)) stages_[child].change = change;
  }
}

const Loop& ExchangeOrder::loop_of(int stage) {
  ranked_.go_to(open_at(stages_[stage].before));
  const OpenEdges& open = ranked_.forest().open();
  return ranked_.rank(
      static_cast<int>(std::ranges::find(open, stages_[stage].step.close) - open.begin()));
}

bool ExchangeOrder::is_safe(int stage) {
  Stage& each = stages_[stage];
  const auto [known, is_new] =
      checked_.try_emplace(mix(stages_[each.before].key + each.step.close));
  if (is_new) known->second = loops_.check(actual_(open_at(each.before)), loop_of(stage));
  each.step.loop = known->second;
  return each.step.loop.hazard == ClosedLoop::kNone;
}

double ExchangeOrder::moved_load(int stage) {
  const Loop& loop = loop_of(stage);
  int place = 0;
  while (loop.edge(place) != stages_[stage].step.open) ++place;
  double load = 0;
  std::vector<int> nodes = {loop.fed(place)};
  for (std::size_t next = 0; next < nodes.size();) {
    load += grid_->nodes[nodes[next]].load_kw;
    for (const int arc : grid_->graph.arcs_from(nodes[next++])) {
      const int child = grid_->graph.head(arc);
      const int feeding = ranked_.forest().parent_arc(child);
      if (feeding >= 0 && feeding / 2 == arc / 2) nodes.push_back(child);
    }
  }
  return load;
}

std::vector<int> ExchangeOrder::path_to(int stage) const {
  std::vector<int> path;
  for (; stages_[stage].before >= 0; stage = stages_[stage].before) path.push_back(stage);
  std::ranges::reverse(path);
  return path;
}

OpenEdges ExchangeOrder::open_at(int stage) const {
  OpenEdges open = start_;
  for (const int earlier : path_to(stage)) {
    *std::ranges::find(open, stages_[earlier].step.close) = stages_[earlier].step.open;
  }
  return open;
}

}  // namespace reconf
