#pragma once

#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// Up to `most` groups of the time steps, such that the loads vary little within each.
std::vector<std::vector<int>> group_steps(const Grid& grid, int most);

}  // namespace reconf
