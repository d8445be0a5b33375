// Shows that every feeder that holds a given tree breaks a limit at the time step of highest load.
//
// Where no resistance or reactance is negative, each arc carries at least the loads and losses that
// are known beyond it, less all that the rest of the grid could feed in. That bounds its current
// from below, and the voltages from above.

#pragma once

#include <vector>

#include "search/proof/proof_grid.hpp"

namespace reconf {

class OverloadTest {
 public:
  explicit OverloadTest(const ProofGrid& grid);

  /// Leaves only a root, with the highest squared voltage that it may have.
  void clear(int root, double voltage);
  /// With its head's laterals. Its tail must be in the tree.
  void add(int arc);
  [[nodiscard]] bool breaks_a_limit();

  [[nodiscard]] bool applies() const { return applies_; }
  [[nodiscard]] int size() const { return static_cast<int>(tree_.size()); }

 private:
  struct Arc {
    int tail, head;
    Complex z, least_draw;                     // of its head, with the shunts there
    double gain, least_voltage, most_current;  // the last two are squared
  };
  struct TreeNode {
    Complex flow;
    double voltage, current;
  };
  bool sweep();

  const Skeleton* skeleton_;
  bool applies_;
  std::vector<Arc> arcs_;
  std::vector<Complex> infeed_;  // by node: the most that it may feed in, as a negative draw
  Complex all_infeed_, infeed_left_;
  std::vector<int> tree_;  // each arc after its parent
  std::vector<TreeNode> nodes_;
};

}  // namespace reconf
