#pragma once

#include <cstdint>
#include <span>

#include "evaluate/evaluator.hpp"
#include "grid/reduction.hpp"

namespace reconf {

/// Where to write a power flow, element for element of the user's network.
/// Feeders whose sweep diverges get NaN, and so do the voltages of dead buses.
struct Detail {
  static constexpr int kSupply = -1, kDead = -2;

  std::span<double> voltage_pu;  // buses x steps
  std::span<double> current_a;   // branches x steps: the larger end, referred to the to side
  std::span<double> losses_kwh;  // by branch
  std::span<int> fed_by;         // by bus: the branch towards its supply, kSupply or kDead
  // By branch: the highest loading, its first time step, and the limit that it is a share of. For
  // a limit on power, that is the current which it allows at the voltage of that time step.
  std::span<double> loading;
  std::span<int> loading_step;
  std::span<double> limit_a;
  std::span<double> tap_position;  // the reduction's `tapped` branches x steps
};

/// `closed` must be radial.
void solve_in_detail(const Reduction& reduction, const Model& model, const std::uint8_t* closed,
                     const Detail& detail);

}  // namespace reconf
