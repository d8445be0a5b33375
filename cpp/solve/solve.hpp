// The entry to every method: runs it for each seed on the pool, part by part where it can.

#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "search/exact/exhaustive.hpp"
#include "search/population/genetic.hpp"
#include "search/population/mobpso.hpp"
#include "solve/local_search.hpp"

namespace reconf {

using Method = std::variant<LocalSearch, Exhaustive, Mobpso, Genetic>;

/// One run for each seed, spread over the pool; exhaustive search makes one run on all threads.
///
/// A run depends on its seed alone. A time limit is shared out so that every seed gets its turn;
/// after a cancellation the runs not yet started are left out. `share` is that of the progress.
std::vector<Run> solve(const Model& model, const Goal& goal, const Method& method,
                       const std::vector<std::uint64_t>& seeds, double time_limit_s,
                       ThreadPool& pool, double share = 1);

struct Enumeration {
  double configurations = 0;  // summed over the parts searched apart
  double seconds = 0;         // nominal, on one thread
};

/// What exhaustive search would take.
Enumeration enumeration_size(const Model& model, const Goal& goal);

}  // namespace reconf
