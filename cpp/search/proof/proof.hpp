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

struct ProofEffort {
  double most_work = kInfinity;  // nominal nanoseconds, after which it is given up
  int most_rounds = 40;          // of pricing, which only saves time; most stretches take under ten
};

/// `known` are radial. The proof must apply.
Proof prove(const Model& model, const Goal& goal, const std::vector<OpenEdges>& known,
            const Allowance& allowance, const ProofEffort& effort, ThreadPool& pool);

}  // namespace reconf
