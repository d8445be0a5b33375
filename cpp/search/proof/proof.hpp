// Proves a front complete, or completes it, without visiting every configuration.
// docs/methods.md has the argument.
//
// For each stretch of the front (stretches.hpp) it sets prices on the nodes (prices.hpp), lists the
// feeders that are cheap enough at those prices (growth.hpp), combines them (partitions.hpp), and
// evaluates each combination that the front does not rule out.

#pragma once

#include <vector>

#include "search/proof/obstacle.hpp"
#include "search/run.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

struct Proof {
  Run run;  // with the known configurations
  Obstacle obstacle = Obstacle::kNone;
  /// No feasible configuration is ahead of the front by more than this share in every objective.
  double gap = kInfinity;
};

/// `known` are radial. The proof must apply. It is given up after `most_work` nominal nanoseconds.
Proof prove(const Model& model, const Goal& goal, const std::vector<OpenEdges>& known,
            const Allowance& allowance, double most_work, ThreadPool& pool);

}  // namespace reconf
