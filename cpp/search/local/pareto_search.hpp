// Pareto local search, best first.
//
// To *expand* a configuration is to rank all its exchanges and queue those that may come within
// a *radius* of the front. A candidate's *priority* is its distance behind the front.
//
// 1. Take the most promising candidate from the queue, and evaluate it.
// 2. Expand it if it does lie within the radius, and otherwise park it.
// 3. When the queue runs dry, widen the radius and queue what was parked: points just behind the
//    front join stretches of it that no single exchange connects.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pareto/staircase.hpp"
#include "search/local/params.hpp"
#include "search/ranking/added_outage.hpp"
#include "search/ranking/estimate.hpp"
#include "search/ranking/exchange_lists.hpp"
#include "support/key_set.hpp"

namespace reconf {

class ParetoSearch {
 public:
  ParetoSearch(Search& search, RankedForest& ranked, Estimator& estimator,
               const ParetoParams& params);

  /// Works through the queue until the search's work reaches `until`.
  void explore(double until);

  /// Scores the ranked forest's configuration unless that was done before. It is expanded at once
  /// if it lies within `expand_within` of the front, and otherwise in its turn.
  std::optional<Score> visit(double expand_within = -kInfinity);

  /// Scores those of these points that are new, and queues them.
  void visit_all(std::span<const Point> points);

  /// How far behind the front these values are; negative if they would extend it.
  [[nodiscard]] double priority(const Values& values) const;

  /// Measures the front afresh; distances are in units of its extent.
  void rescale();
  [[nodiscard]] const Values& per_scale() const { return per_scale_; }
  [[nodiscard]] double radius() const { return radius_; }

  /// The search's work when the front last gained.
  [[nodiscard]] double gained_at() const { return gained_at_; }

  void note_gain() { gained_at_ = search_.work(); }

  /// True once the queue has run dry at a radius that leaves nothing of interest out.
  [[nodiscard]] bool exhausted() const { return exhausted_; }

 private:
  /// A configuration one exchange from a stored one, or that one itself.
  struct Candidate {
    double priority;
    double penalty;  // for being, or coming from, an infeasible configuration
    Estimate estimate;
    std::uint64_t key, exchange;
    int base;
    int closed, opened;  // edges; both -1 for the base itself
    int switching;
    bool exact;
    double added = AddedOutage::kUnknown;  // as `AddedOutage::of` itself if exact, or else its base

    bool operator<(const Candidate& other) const { return priority > other.priority; }
  };

  [[nodiscard]] double priority(const Candidate& candidate) const;
  void unpack(const Candidate& candidate, OpenEdges& open) const;
  int store(const OpenEdges& open);
  void take_score(Candidate& candidate, const Score& score);
  void evaluate_batch();
  void consider(const Candidate& from, int base, const Exchange& exchange);
  [[nodiscard]] bool has_better_twin(std::span<const Exchange> list, std::ptrdiff_t own,
                                     double rounding) const;
  void expand(Candidate candidate);
  void push(const Candidate& candidate);
  void prune();
  void widen_radius();

  ParetoParams params_;
  Search& search_;
  RankedForest& ranked_;
  Estimator& estimator_;
  ExchangeLists lists_;
  AddedOutage added_;
  std::vector<Candidate> batch_;  // taken from the queue, to be evaluated together
  std::vector<Search::Trial> trials_;
  std::vector<Candidate> queue_;   // a heap
  std::vector<Candidate> parked_;  // evaluated, and done with at the present radius
  std::vector<int> bases_;         // open edges, one configuration after another
  int base_count_ = 0;
  KeySet seen_;
  Staircase staircase_;
  std::size_t entered_since_drawn_ = 0;
  OpenEdges open_;
  Values per_scale_{};
  double radius_, gained_at_ = 0;
  bool exhausted_ = false;
};

}  // namespace reconf
