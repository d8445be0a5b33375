#pragma once

#include <vector>

#include "search/proof/proof_grid.hpp"

namespace reconf {

/// By node of a trunk: where its squared voltage lies in one group of time steps, in any feasible
/// configuration that loses no more than `most_losses` in the whole period.
std::vector<Interval> trunk_voltages(const ProofGrid& grid, int group, double most_losses);

}  // namespace reconf
