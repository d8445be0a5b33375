#pragma once

#include <cstddef>
#include <vector>

#include "pareto/archive.hpp"
#include "support/control.hpp"

namespace reconf {

/// The front of independent parts together, for objectives that add up. The parts' open edges must
/// be numbered as in the whole grid.
///
/// Fronts on the way are thinned to `most` points, or to fewer if that would take long, and much
/// further once `control` is cancelled or the clock passes `deadline_s`.
Archive combine(const std::vector<Archive>& parts, std::size_t most, const Control& control,
                double deadline_s);

}  // namespace reconf
