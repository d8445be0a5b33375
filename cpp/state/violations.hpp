#pragma once

#include <vector>

#include "restore/emergency_limits.hpp"
#include "state/envelope.hpp"

namespace reconf {

/// The first bus of each feeder that diverges; then each broken limit, at its worst time step, by
/// its relative excess.
std::vector<Breach> violations_of(const Configuration& state, const Envelope& envelope);

}  // namespace reconf
