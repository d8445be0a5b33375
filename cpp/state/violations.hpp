#pragma once

#include <vector>

#include "restore/restorer.hpp"
#include "state/envelope.hpp"

namespace reconf {

/// A limit that one of the user's elements breaks, at its worst time step.
struct Violation {
  Breach::Kind kind = Breach::kDiverged;
  int element = 0;  // a branch for a current; else a bus, the first of a feeder that diverges
  int step = 0;
  double value = 0, limit = 0;  // in per unit or amperes
};

/// Diverging feeders first, then each broken limit by its relative excess.
std::vector<Violation> violations_of(const Configuration& state, const Envelope& envelope);

}  // namespace reconf
