// Places for the buses of a network that has few coordinates, or none.
//
// A radial tree of the operated state is the start. Stress majorisation (Gansner, Koren and North,
// 2004) then moves the buses until distances on the page follow distances in the network, which
// pulls the ends of each tie together. Each bus heeds only its near neighbours and a fixed number
// of pivots that stand for the rest (Ortmann, Klimenta and Brandes, 2016), so a round takes linear
// time. Last, the drawing is bent to pass through the places that are known.

#pragma once

#include <vector>

#include "grid/network.hpp"

namespace reconf {

/// `known` has x + iy for each bus, or NaN. If none is known, neighbours are about 1 apart and the
/// long side is level.
std::vector<Complex> place_buses(const Network& network, const std::vector<Complex>& known);

}  // namespace reconf
