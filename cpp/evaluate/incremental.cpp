#include "evaluate/incremental.hpp"

#include <algorithm>
#include <utility>

#include "support/random.hpp"

namespace reconf {

IncrementalEvaluator::IncrementalEvaluator(const Model& model, Needs needs, unsigned memory_bits)
    : model_(&model),
      cache_(model, needs, memory_bits),
      work_per_node_(model.work_per_node(needs)),
      closed_(model.grid.edges.size(), 1),
      stale_(model.grid.roots.size(), 1),
      root_of_(model.grid.nodes.size()),
      by_root_(model.grid.roots.size()) {}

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
  by_root_[root] = cache_.evaluate(root, closed_.data(), spare_key_);
  const Feeder& feeder = cache_.feeder();
  for (int at = 0; at < feeder.size(); ++at) root_of_[feeder.node(at)] = root;
  work_ += 10 * feeder.size();
  if (cache_.solved()) work_ += 150 + work_per_node_ * feeder.size();
  stale_[root] = 0;
}

}  // namespace reconf
