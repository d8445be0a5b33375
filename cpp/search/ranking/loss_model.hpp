// Losses without a power flow, for ranking. With voltages held at the supply's, an edge loses its
// resistance times the square of all demand beyond it, summed over the time steps. Each load's
// profile is written in a small orthonormal basis, so that this sum is one short dot product.

#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "grid/grid.hpp"

namespace reconf {

/// Active and reactive power over all steps, as coordinates in an orthonormal basis of the loads'
/// shapes. The dot product of two flows is the sum over time of their product, whatever the number
/// of steps. Exact for up to kRank independent shapes; beyond that the weakest are left out.
struct alignas(16) Flow {
  static constexpr int kRank = 6;  // P and Q then fill three vectors of four floats
  static constexpr std::size_t kParts = std::size_t{2} * kRank;
  std::array<float, kParts> parts{};  // P and Q for each shape in turn

  /// Adds `factor * other`. Here and in `dot`, the parts after the first `Used` must be 0.
  template <std::size_t Used = kParts>
  void add(float factor, const Flow& other) {
    for (std::size_t k = 0; k < Used; ++k) parts[k] += factor * other.parts[k];
  }

  template <std::size_t Used = kParts>
  [[nodiscard]] float dot(const Flow& other) const {
    if constexpr (Used == 2) return parts[0] * other.parts[0] + parts[1] * other.parts[1];
    std::array<float, 4> sums{};  // in this order the compiler may use one vector
    for (std::size_t k = 0; k < Used; k += 4) {
      for (std::size_t lane = 0; lane < 4; ++lane) {
        sums[lane] += parts[k + lane] * other.parts[k + lane];
      }
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
  }
};

/// Read-only, and shared by all threads.
struct LossModel {
  explicit LossModel(const Grid& grid);

  std::size_t parts_used = 0;     // of each flow
  std::vector<Flow> demand;       // by node, with shunts as constant loads
  std::vector<float> resistance;  // by edge, in units that give kWh
  std::vector<double> idle;       // by edge: shunt losses that opening it saves
};

/// The configuration that opens the weakest flows of the meshed grid.
OpenEdges open_weakest_flows(const Grid& grid, const LossModel& losses);

}  // namespace reconf
