#pragma once

#include "grid/grid.hpp"

namespace reconf {

/// The largest voltage drop or rise in per unit, by the lossless linear model, at the time step of
/// highest consumption, in the radial state nearest to the operated one. Unlike a power flow it
/// exists for any data, and is in proportion to the loads, so it shows by how much a unit is off.
double rough_drop(const Grid& grid);

}  // namespace reconf
