#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "grid/reduction.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// Evaluates rows of branch states into rows of objectives and a violation each, with no cache.
/// Back-feed is held `within_limits`, or else taken to be strong enough.
/// Returns the first row that is not radial, if there is one.
std::optional<std::size_t> evaluate_batch(const Reduction& reduction, const Model& model,
                                          const bool* closed,
                                          const std::vector<Objective>& objectives,
                                          bool within_limits, std::span<double> values,
                                          std::span<double> violations, ThreadPool& pool);

}  // namespace reconf
