#include "search/scorer.hpp"

#include <algorithm>

namespace reconf {

Scorer::Scorer(const Model& model, const Goal& goal, Needs needs, unsigned memory_bits)
    : model_(&model), goal_(&goal), needs_(needs), memory_bits_(memory_bits), spare_(model.grid) {}

bool Scorer::evaluate(const std::uint8_t* closed) {
  if (!uncached_) uncached_ = std::make_unique<Evaluator>(*model_, needs_);
  const auto measures = uncached_->evaluate(closed);
  if (!measures) return false;
  measures_ = *measures;
  closed_ = closed;
  by_feeder_ = &uncached_->by_feeder();
  switching_ = 0;
  if (std::ranges::any_of(goal_->objectives, counts_switching)) {
    for (const Edge& edge : model_->grid.edges) {
      if ((*closed++ != 0) != edge.closed) switching_ += edge.operations();
    }
  }
  return true;
}

void Scorer::evaluate(const OpenEdges& open, int switching) {
  if (!incremental_)
    incremental_ = std::make_unique<IncrementalEvaluator>(*model_, needs_, memory_bits_);
  measures_ = incremental_->evaluate(open);
  closed_ = incremental_->closed();
  by_feeder_ = &incremental_->by_feeder();
  switching_ = switching;
}

void Scorer::evaluate_forest(const OpenEdges& open, int switching) {
  switching += spare_operations(open);
  evaluate(model_->grid.spare_nodes > 0 ? resolved_ : open, switching);
}

bool Scorer::add_restorations(Restorer::Subareas subareas, const Restorer::Enough& enough) {
  if (!goal_->within_limits) return true;
  if (!restorer_) restorer_ = std::make_unique<Restorer>(*model_, memory_bits_);
  restorer_->load(closed_);
  const bool exact = restorer_->add_outage(subareas, enough);
  int feeder = 0;
  measures_ = model_->total([&](int /*root*/) {
    Measures own = (*by_feeder_)[feeder];
    own.outage += restorer_->added(feeder++);
    return own;
  });
  return exact;
}

}  // namespace reconf
