#pragma once

#include <cstdint>
#include <vector>

#include "evaluate/feeder_cache.hpp"

namespace reconf {

/// Evaluates a series of radial configurations, solving only the feeders that differ from the
/// last one and have not been met lately. The results are those of `Evaluator`, bit for bit.
class IncrementalEvaluator {
 public:
  /// Remembers up to 2^`memory_bits` feeders.
  IncrementalEvaluator(const Model& model, Needs needs, unsigned memory_bits);

  Measures evaluate(const OpenEdges& open);

  /// The measures of the feeder that a node is on, in the last configuration.
  [[nodiscard]] const Measures& feeder_of(int node) const { return by_root_[root_of_[node]]; }

  [[nodiscard]] const std::vector<Measures>& by_feeder() const { return by_root_; }
  [[nodiscard]] const std::uint8_t* closed() const { return closed_.data(); }

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// Remote ties may lead through spare parts, so a feeder then depends on their state too.
  void note_spare_edges();
  void update(int root);

  const Model* model_;
  FeederCache cache_;
  double work_per_node_, work_ = 0;
  OpenEdges open_;
  std::uint64_t spare_key_ = 0;
  std::vector<std::uint8_t> closed_, stale_;
  std::vector<int> root_of_;  // as places in the grid's roots
  std::vector<Measures> by_root_;
};

}  // namespace reconf
