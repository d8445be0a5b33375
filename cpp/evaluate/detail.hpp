#pragma once

#include <cstdint>
#include <span>

#include "evaluate/evaluator.hpp"
#include "grid/reduction.hpp"

namespace reconf {

/// Where to write a power flow, element for element of the user's network.
/// Feeders whose sweep diverges get NaN.
struct Detail {
  std::span<double> voltage_pu;  // buses x steps
  std::span<double> current_a;   // branches x steps: the larger end, referred to the to side
  std::span<double> losses_kwh;  // by branch
  std::span<int> fed_by;         // by bus: the branch towards its supply, or -1
};

/// `closed` must be radial.
void solve_in_detail(const Reduction& reduction, const Model& model, const std::uint8_t* closed,
                     const Detail& detail);

}  // namespace reconf
