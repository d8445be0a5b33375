// A line that may be opened at either end, as two open points.
//
//   A ─/── line ──/─ B      becomes      A ─/── line ── inner bus ─/─ B
//
// The line keeps its data and its number, and opens at its usual end. Its other switch becomes a
// branch of its own, with no impedance and no faults. Values stay what they are, and moving an open
// point to the other end of its line is an exchange like any other.

#pragma once

#include <vector>

#include "grid/reduction.hpp"

namespace reconf {

/// The branches with `either_end` that can be an open point. Parallel units, which open together,
/// and the lines of spare parts keep their ends.
std::vector<int> lines_with_a_choice(const Reduction& reduction);

/// The inner buses and the switches come last, in the order of `lines`.
Network split_lines(Network network, const std::vector<int>& lines);

/// The way back, for the grid of such a network or a part of it.
struct JoinedLines {
  Grid grid;                  // its edges keep their numbers, and its roots their order
  std::vector<int> switches;  // by edge: that of its other switch in the split grid, or -1
};
JoinedLines join_lines(const Grid& split);

}  // namespace reconf
