#pragma once

#include <vector>

#include "search/run.hpp"
#include "state/network_model.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// The time steps that a search on the `known` ones overlooked, in rising order: each of these
/// configurations breaks a limit at one of them, unless the allowance is spent first.
///
/// Configurations are diagnosed in turn, for the worst time step of every limit that they break.
/// Those that the time steps found so far rule out need no diagnosis of their own.
std::vector<int> breaking_steps(const NetworkModel& network, std::vector<OpenBranches> infeasible,
                                const std::vector<int>& known, const Allowance& allowance,
                                ThreadPool& pool);

}  // namespace reconf
