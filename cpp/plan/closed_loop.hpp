// The moment within a switching step at which both of its branches are closed.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "evaluate/meshed_taps.hpp"
#include "grid/forest.hpp"
#include "grid/reduction.hpp"

namespace reconf {

struct ClosedLoop {
  enum Hazard : std::uint8_t { kNone, kPhaseShift, kOverload, kDiverges };

  Hazard hazard = kNone;            // any other means that the step must open first
  std::optional<double> current_a;  // in the tie, at the time step at which it is higher
  int branch = -1;                  // the most overloaded one
  double loading = 0;               // of that branch
  bool at_generation = false;       // it has that at the time step of highest net generation
};

class LoopCheck {
 public:
  explicit LoopCheck(const Reduction& reduction);

  /// Closes a loop's tie, while `open` are open before, at the time steps of highest consumption
  /// and of highest net generation. Taps have no time to move, and stay where they were before.
  ClosedLoop check(const OpenEdges& open, const Loop& loop);

 private:
  [[nodiscard]] bool out_of_phase(const Loop& loop) const;
  void find_overload(int tie, int step, ClosedLoop& found);

  const Reduction* reduction_;
  MeshedTaps taps_;
  std::vector<std::uint8_t> closed_;  // by branch
};

}  // namespace reconf
