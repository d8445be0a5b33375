#pragma once

#include <optional>
#include <span>
#include <vector>

#include "grid/spare.hpp"
#include "search/goal.hpp"
#include "solve/record.hpp"
#include "solve/rows.hpp"

namespace reconf {

/// A goal on a network: the configurations that a search may visit, and how they are scored.
class SearchSpace {
 public:
  /// `fixed` are branches to leave as operated; it throws TopologyError if nothing is radial then.
  /// `network` must outlive it.
  SearchSpace(const NetworkModel& network, Goal goal, std::vector<int> fixed, bool backfeed_limits);

  /// The same goal on the same network over other time steps.
  [[nodiscard]] SearchSpace on(const NetworkModel& other) const {
    return {other, goal_, fixed_, backfeed_limits_};
  }

  [[nodiscard]] const NetworkModel& network() const { return *network_; }
  [[nodiscard]] const Model& model() const { return restricted_ ? *restricted_ : network_->model; }
  [[nodiscard]] const Goal& goal() const { return goal_; }
  [[nodiscard]] bool backfeed_limits() const { return backfeed_limits_; }

  /// The fewest operations that make the operated state radial.
  [[nodiscard]] int least_switching() const;

  [[nodiscard]] Record record(std::uint64_t seed, const Run& run) const;
  [[nodiscard]] OpenEdges forest(const OpenBranches& open) const;

  /// Evaluates radial configurations from scratch.
  [[nodiscard]] Evaluated evaluate(std::span<const OpenBranches> rows, ThreadPool& pool) const;

  /// The non-dominated points of several sets together, thinned to the goal's size.
  [[nodiscard]] Points front_of(std::span<const Points> sets) const;

  /// The first record, with the front of them all and what they spent together.
  [[nodiscard]] Record joined(std::span<const Record> records) const;

 private:
  [[nodiscard]] Points points(const Archive& front) const;
  [[nodiscard]] OpenBranches branches(OpenEdges open, SpareParts& spare) const;

  const NetworkModel* network_;
  Goal goal_;
  std::vector<int> fixed_;
  bool backfeed_limits_;
  std::optional<Model> restricted_;
};

/// A row of evaluated values as a point.
Values values_in(const Evaluated& evaluated, std::size_t row);

}  // namespace reconf
