// The moment within a switching step at which both of its branches are closed.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "evaluate/meshed_flow.hpp"
#include "grid/forest.hpp"
#include "grid/reduction.hpp"

namespace reconf {

struct ClosedLoop {
  enum Hazard : std::uint8_t { kNone, kPhaseShift, kOverload, kDiverges };

  Hazard hazard = kNone;            // any other means that the step must open first
  std::optional<double> current_a;  // in the tie
  int branch = -1;                  // the most overloaded one
  double loading = 0;               // of that branch
};

class LoopCheck {
 public:
  explicit LoopCheck(const Reduction& reduction);

  /// Closes a loop's tie at the time step of highest consumption, while `open` are open before.
  ClosedLoop check(const OpenEdges& open, const Loop& loop);

 private:
  [[nodiscard]] bool out_of_phase(const Loop& loop) const;
  void find_overload(int tie, ClosedLoop& found);

  const Reduction* reduction_;
  MeshedFlow flow_;
  std::vector<std::uint8_t> closed_;  // by branch
};

}  // namespace reconf
