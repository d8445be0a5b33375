#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "search/exhaustive.hpp"
#include "search/genetic.hpp"
#include "search/local_search.hpp"
#include "search/mobpso.hpp"

namespace reconf {

using Method = std::variant<LocalSearch, Exhaustive, Mobpso, Genetic>;

/// One run for each seed, spread over the pool; exhaustive search makes one run on all threads.
///
/// A run depends on its seed alone. A time limit is shared out so that every seed gets its turn;
/// after a cancellation the runs not yet started are left out.
std::vector<Run> solve(const Model& model, const Goal& goal, const Method& method,
                       const std::vector<std::uint64_t>& seeds, double time_limit_s,
                       ThreadPool& pool);

struct Enumeration {
  double configurations = 0;  // summed over the parts searched apart
  double seconds = 0;         // nominal, on one thread
};

/// What exhaustive search would take.
Enumeration size_up(const Model& model, const Goal& goal);

}  // namespace reconf
