#include "search/proof/proof_grid.hpp"

namespace reconf {
namespace {

// Groups of time steps. A few are enough to prune, where each feeder that is left is then
// evaluated. Behind a trunk the bound also stands in for that evaluation, and must be closer.
constexpr int kGroups = 6, kGroupsBehindTrunks = 48;

std::vector<int> busbars_by_node(const CutGrid& cut) {
  std::vector<int> busbars(cut.model.grid.nodes.size(), -1);
  for (const Head& head : cut.heads) busbars[head.root] = head.busbar;
  return busbars;
}

}  // namespace

ProofGrid::ProofGrid(const Model& model)
    : whole(&model),
      cut(cut_at_busbars(model)),
      skeleton(grid()),
      flow(cut.model, skeleton, busbars_by_node(cut),
           cut.trunk_roots.empty() ? kGroups : kGroupsBehindTrunks) {}

}  // namespace reconf
