// The names of objectives, reasons to stop and limits are those that users see.

#include <pybind11/native_enum.h>

#include "bindings/bindings.hpp"
#include "evaluate/detail.hpp"
#include "plan/closed_loop.hpp"
#include "search/proof/obstacle.hpp"
#include "search/run.hpp"
#include "state/violations.hpp"

namespace reconf::bindings {

void bind_enums(py::module_& module) {
  module.attr("SUPPLY") = Detail::kSupply;
  module.attr("DEAD") = Detail::kDead;
  py::native_enum<Objective>(module, "Objective", "enum.Enum")
      .value("losses", Objective::kLosses)
      .value("ens", Objective::kEns)
      .value("saidi", Objective::kSaidi)
      .value("saifi", Objective::kSaifi)
      .value("switching", Objective::kSwitching)
      .value("voltage", Objective::kVoltage)
      .value("loading", Objective::kLoading)
      .value("cost", Objective::kCost)
      .finalize();
  py::native_enum<StopReason>(module, "StopReason", "enum.Enum")
      .value("exhausted", StopReason::kExhausted)
      .value("stagnation", StopReason::kStagnation)
      .value("max_iterations", StopReason::kMaxIterations)
      .value("work_limit", StopReason::kWorkLimit)
      .value("time_limit", StopReason::kTimeLimit)
      .value("interrupted", StopReason::kInterrupted)
      .finalize();
  py::native_enum<Breach::Kind>(module, "LimitKind", "enum.Enum")
      .value("undervoltage", Breach::kUndervoltage)
      .value("overvoltage", Breach::kOvervoltage)
      .value("overcurrent", Breach::kOvercurrent)
      .value("diverged", Breach::kDiverged)
      .finalize();
  py::native_enum<ClosedLoop::Hazard>(module, "Hazard", "enum.Enum")
      .value("none", ClosedLoop::kNone)
      .value("phase_shift", ClosedLoop::kPhaseShift)
      .value("overload", ClosedLoop::kOverload)
      .value("diverges", ClosedLoop::kDiverges)
      .finalize();
  py::native_enum<Obstacle>(module, "Obstacle", "enum.Enum")
      .value("none", Obstacle::kNone)
      .value("objectives", Obstacle::kObjectives)
      .value("varying_power", Obstacle::kVaryingPower)
      .value("tap_control", Obstacle::kTapControl)
      .value("negative_resistance", Obstacle::kNegativeResistance)
      .value("no_upper_voltage", Obstacle::kNoUpperVoltage)
      .value("remote_spare_tie", Obstacle::kRemoteSpareTie)
      .value("too_large", Obstacle::kTooLarge)
      .value("too_many_feeders", Obstacle::kTooManyFeeders)
      .value("contradiction", Obstacle::kContradiction)
      .value("budget", Obstacle::kBudget)
      .finalize();
}

}  // namespace reconf::bindings
