// Ranks exchanges by ENS, SAIDI and SAIFI. Each of these is a sum of terms, one for each span of an
// outage (evaluate/reliability.hpp) and one for what remote ties save.

#pragma once

#include <vector>

#include "evaluate/evaluator.hpp"
#include "search/goal.hpp"
#include "search/ranking/backfeed_term.hpp"
#include "search/ranking/span_term.hpp"

namespace reconf {

/// The terms of a goal's reliability objectives, kept up to date as a forest changes.
/// Spans that the same devices stop make one term, so most grids need only one or two.
class OutageRanking {
 public:
  OutageRanking(const Model& model, const Goal& goal);

  [[nodiscard]] int terms() const { return static_cast<int>(spans_.size() + backfeeds_.size()); }

  /// Of a ranking, in rough nanoseconds.
  [[nodiscard]] int work_per_place() const {
    return static_cast<int>(10 * spans_.size() + 80 * backfeeds_.size());
  }

  /// Call it for each tie before the terms are reset, or follow the exchange that opens it.
  void put_in_slot(int edge, int slot) {
    for (BackfeedTerm& term : backfeeds_) term.put_in_slot(edge, slot);
  }

  /// Calls `visit` for each term.
  template <class Visit>
  void each(Visit visit) {
    for (auto& term : spans_) visit(term);
    for (auto& term : backfeeds_) visit(term);
  }

 private:
  std::vector<SpanTerm> spans_;
  std::vector<BackfeedTerm> backfeeds_;
};

}  // namespace reconf
