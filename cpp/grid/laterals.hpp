// A *lateral* is a tree that hangs from one node and holds no tie, such as a low-voltage grid. No
// configuration changes it.

#pragma once

#include <cstdint>
#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// The arcs that feed the nodes of laterals, each before the one that feeds it. Spare parts are
/// left out, and so are generators and taps that hold a voltage unless `with_regulators`.
std::vector<int> lateral_arcs(const Grid& grid, bool with_regulators = true);

/// By node: 1 where three or more edges meet that are not on laterals.
std::vector<std::uint8_t> find_junctions(const Grid& grid);

}  // namespace reconf
