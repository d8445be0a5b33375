// The power flow with closed loops, within the loop of flow/tap_control.hpp.

#pragma once

#include <memory>
#include <optional>

#include "evaluate/meshed_flow.hpp"
#include "flow/tap_control.hpp"
#include "grid/reduction.hpp"
#include "support/control.hpp"

namespace reconf {

class MeshedTaps {
 public:
  explicit MeshedTaps(const Reduction& reduction);

  [[nodiscard]] bool has_taps() const { return moved_ != nullptr; }

  /// Lays the flow out as `MeshedFlow::lay_out` does, and solves it with the taps where their
  /// controllers take them. They stay there until the next call. False if that fails.
  bool settle(std::span<const std::uint8_t> closed, std::span<const int> starts, int step);

  MeshedFlow& flow() { return flow_; }

 private:
  void gather();
  void move(const Edge& edge, double offset);
  void read();

  const Reduction* reduction_;
  std::unique_ptr<Network> moved_;  // the network with its taps as they stand, if any can move
  MeshedFlow flow_;
  TapControl control_;
};

/// The losses as operated, in kWh, whatever loops are closed. Nothing if there is no power flow.
std::optional<double> operated_losses(const Reduction& reduction, const Control& control);

}  // namespace reconf
