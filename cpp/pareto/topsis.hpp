#pragma once

#include <cmath>

#include "pareto/point.hpp"

namespace reconf {

/// Whether TOPSIS ranks `first` strictly above `second` (equations 21 to 26).
///
/// With two alternatives, one's distance to the ideal is the other's to the negative ideal, so
/// the closeness values compare as those two distances do.
inline bool topsis_prefers(const Values& first, const Values& second, const Values& weights) {
  double ahead = 0;
  double behind = 0;
  for (int k = 0; k < kMaxObjectives; ++k) {
    const double norm = std::sqrt(first[k] * first[k] + second[k] * second[k]);
    if (norm == 0) continue;
    const double lead = weights[k] * (second[k] - first[k]) / norm;
    (lead > 0 ? ahead : behind) += lead * lead;
  }
  return ahead > behind;
}

}  // namespace reconf
