#pragma once

#include <vector>

#include "evaluate/outage.hpp"

namespace reconf {

/// With back-feed: each part's outage between manual switching and repair.
///
/// Manual switching isolates a fault between its nearest devices and can close any tie. Those who
/// still wait are in that zone or have no path round it, whatever the configuration.
std::vector<Outage> wait_for_repair(const Grid& grid);

}  // namespace reconf
