#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "state/network_model.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

struct Evaluated {
  std::size_t objectives = 0;
  std::vector<double> values;             // rows x objectives; NaN where a power flow diverges
  std::vector<double> violations;         // 0 for a row that is feasible
  std::optional<std::size_t> not_radial;  // the first such row
};

/// `evaluate_batch` for any rows of branch states, also those that open part of a parallel group.
Evaluated evaluate_rows(const NetworkModel& network, const bool* closed, std::size_t rows,
                        const std::vector<Objective>& objectives, bool within_limits,
                        ThreadPool& pool);

}  // namespace reconf
