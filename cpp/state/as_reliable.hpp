#pragma once

#include <optional>
#include <span>

#include "state/network_model.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// The first of these configurations whose ENS within limits is not above `ceiling`.
std::optional<std::size_t> first_as_reliable(const NetworkModel& network,
                                             std::span<const OpenBranches> rows, double ceiling,
                                             ThreadPool& pool);

}  // namespace reconf
