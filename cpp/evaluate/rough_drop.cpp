#include "evaluate/rough_drop.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "grid/feeder.hpp"
#include "grid/forest.hpp"

namespace reconf {

double rough_drop(const Grid& grid) {
  const Forest forest(grid);
  Feeder feeder(grid);
  std::vector<Complex> flow;
  std::vector<double> drop;
  double largest = 0;
  for (const int root : grid.roots) {
    feeder.build(root, forest.closed());
    flow.assign(feeder.size(), 0);
    drop.assign(feeder.size(), 0);
    for (int at = feeder.size() - 1; at > 0; --at) {
      const Node& node = grid.nodes[feeder.node(at)];
      flow[at] += node.peak_load.at(1) + node.peak_generation.at(1);
      flow[feeder.parent(at)] += flow[at];
    }
    for (int at = 1; at < feeder.size(); ++at) {
      const Complex z = grid.edges[feeder.arc(at) / 2].z;
      drop[at] = drop[feeder.parent(at)] + (z * std::conj(flow[at])).real();
      largest = std::max(largest, std::abs(drop[at]));
    }
  }
  return largest;
}

}  // namespace reconf
