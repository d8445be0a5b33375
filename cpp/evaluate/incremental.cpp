#include "evaluate/incremental.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "support/random.hpp"

namespace reconf {

IncrementalEvaluator::IncrementalEvaluator(const Model& model, Needs needs, unsigned memory_bits)
    : model_(&model),
      evaluator_(model, needs),
      work_per_node_(model.work_per_node(needs)),
      closed_(model.grid.edges.size(), 1),
      stale_(model.grid.roots.size(), 1),
      root_of_(model.grid.nodes.size()),
      by_root_(model.grid.roots.size()),
      arc_keys_(2 * model.grid.edges.size()),
      memory_(std::size_t{1} << memory_bits) {
  for (std::size_t arc = 0; arc < arc_keys_.size(); ++arc) arc_keys_[arc] = mix(arc);
}

Measures IncrementalEvaluator::evaluate(const OpenEdges& open) {
  const Graph& graph = model_->grid.graph;
  const auto changed = [&](int edge) {
    stale_[root_of_[graph.tail(2 * edge)]] = stale_[root_of_[graph.head(2 * edge)]] = 1;
  };
  constexpr std::uint8_t kWillOpen = 2;
  for (const int edge : open) {
    if (closed_[edge] == 1) changed(edge);
    closed_[edge] = kWillOpen;
  }
  for (const int edge : open_) {
    if (closed_[edge] == kWillOpen) continue;
    changed(edge);
    closed_[edge] = 1;
  }
  for (const int edge : open) closed_[edge] = 0;
  open_ = open;
  if (model_->faults.remote_spare_ties) note_spare_edges();
  work_ += 50 + 5 * static_cast<double>(open.size() + by_root_.size());

  int place = 0;
  return model_->total([&](int /*root*/) -> const Measures& {
    if (stale_[place] != 0) update(place);
    return by_root_[place++];
  });
}

void IncrementalEvaluator::note_spare_edges() {
  std::uint64_t key = 0;
  for (const int edge : open_) key ^= model_->grid.edges[edge].spare ? mix(mix(edge)) : 0;
  if (std::exchange(spare_key_, key) != key) std::ranges::fill(stale_, 1);
}

void IncrementalEvaluator::update(int root) {
  Feeder& feeder = evaluator_.feeder();
  const int root_node = model_->grid.roots[root];
  if (!feeder.build(root_node, closed_.data())) throw std::logic_error("not radial");
  std::uint64_t key = mix(~static_cast<std::uint64_t>(root)) ^ spare_key_;
  root_of_[root_node] = root;
  for (int at = 1; at < feeder.size(); ++at) {
    key ^= arc_keys_[feeder.arc(at)];
    root_of_[model_->grid.graph.head(feeder.arc(at))] = root;
  }
  work_ += 10 * feeder.size();
  Remembered& slot = memory_[key & (memory_.size() - 1)];
  if (slot.key != key) {
    slot = {key, evaluator_.evaluate_feeder()};
    work_ += 150 + work_per_node_ * feeder.size();
  }
  by_root_[root] = slot.measures;
  stale_[root] = 0;
}

}  // namespace reconf
