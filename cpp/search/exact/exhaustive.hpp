#pragma once

#include "evaluate/evaluator.hpp"
#include "search/goal.hpp"
#include "search/run.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// Visits every radial configuration once, on all threads.
struct Exhaustive {};

Run run_exhaustive(const Model& model, const Goal& goal, const Allowance& allowance,
                   ThreadPool& pool);

/// How many configurations that would visit: exact to rounding for up to 200 ties and no switching
/// limit, and otherwise an upper bound.
double count_visits(const Grid& grid, const Goal& goal);

}  // namespace reconf
