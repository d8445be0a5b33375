// Whatever is not dominated by a front lies below one of the *corners* between its neighbouring
// points, or beyond one of its ends. A *stretch* is a group of those with one weighting.

#pragma once

#include <vector>

#include "pareto/archive.hpp"
#include "search/goal.hpp"

namespace reconf {

struct Stretch {
  Values weights{};
  double limit = kInfinity;        // the highest weighted value among its corners
  double best = kInfinity;         // the lowest on the front
  int point = -1;                  // that has it
  double most_losses = kInfinity;  // among its corners

  [[nodiscard]] double weigh(const Values& values) const {
    return weights[0] * values[0] + weights[1] * values[1];
  }
};

/// For one or two objectives. An empty front has one stretch without a limit.
std::vector<Stretch> find_stretches(const Archive& front, const Goal& goal);

}  // namespace reconf
