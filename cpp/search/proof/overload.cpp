#include "search/proof/overload.hpp"

#include <algorithm>
#include <ranges>

#include "search/proof/costing.hpp"

namespace reconf {
namespace {

Complex negative_part(Complex value) {
  return {std::min(value.real(), 0.0), std::min(value.imag(), 0.0)};
}

Complex least_draw(const Shunt& shunt, const Interval& voltage) {
  return {voltage.least(shunt.p), voltage.least(shunt.q)};
}

/// By node.
std::vector<Complex> loads_at_peak(const Grid& grid) {
  const Timeline& timeline = *grid.timeline;
  std::vector<double> by_shape(timeline.shapes());
  for (const Node& node : grid.nodes) {
    for (const Demand& demand : node.demands) by_shape[demand.p_shape] += demand.p;
  }
  std::vector<double> total(timeline.steps());
  for (int shape = 0; shape < timeline.shapes(); ++shape) {
    for (int step = 0; step < timeline.steps(); ++step)
      total[step] += by_shape[shape] * timeline.shape(shape)[step];
  }
  const auto peak = std::ranges::max_element(total) - total.begin();
  std::vector<Complex> loads;
  loads.reserve(grid.nodes.size());
  for (const Node& node : grid.nodes) loads.push_back(timeline.load_at(node.demands, peak));
  return loads;
}

}  // namespace

OverloadTest::OverloadTest(const ProofGrid& grid)
    : skeleton_(&grid.skeleton), infeed_(grid.grid().nodes.size()), nodes_(infeed_.size()) {
  const Model& model = grid.cut.model;
  const auto is_passive = [](const FlowTables::Arc& arc) { return arc.r >= 0 && arc.x >= 0; };
  applies_ = !model.sweep.varying && !model.sweep.tapped &&
             std::ranges::all_of(grid.flow.arcs, is_passive);
  const std::vector<Complex> loads = loads_at_peak(model.grid);
  for (int a = 0; a < std::ssize(grid.flow.arcs); ++a) {
    const FlowTables::Arc& arc = grid.flow.arcs[a];
    const int tail = model.grid.graph.tail(a);
    const Interval& voltage = grid.flow.voltage[arc.head];
    const SweepLimits& limits = model.sweep.limits[a];
    // With shunts or ratios, a limit is not on the series current.
    const double per_limit2 = model.sweep.general ? 0 : limits.per_limit2 * limits.per_allowed2;
    const Complex draw = loads[arc.head] + least_draw(arc.at_head, voltage);
    arcs_.push_back({tail,
                     arc.head,
                     {arc.r, arc.x},
                     draw,
                     arc.gain,
                     voltage.low,
                     (1 + kProofMargin) / per_limit2});
    // Shunts at the tails of arcs count only here, where they might feed in.
    all_infeed_ += negative_part(least_draw(arc.at_tail, grid.flow.voltage[tail])) +
                   negative_part(least_draw(arc.hanging, grid.flow.voltage[tail]));
    infeed_[arc.head] = {std::min(infeed_[arc.head].real(), draw.real()),
                         std::min(infeed_[arc.head].imag(), draw.imag())};
  }
  for (const Complex infeed : infeed_) all_infeed_ += infeed;
}

void OverloadTest::clear(int root, double voltage) {
  nodes_[root].voltage = voltage;
  infeed_left_ = all_infeed_;
  tree_.clear();
}

void OverloadTest::add(int arc) {
  const std::vector<int>& laterals = skeleton_->laterals[arcs_[arc].head];
  tree_.push_back(arc);
  tree_.insert(tree_.end(), laterals.begin(), laterals.end());
}

bool OverloadTest::sweep() {
  for (const int arc : tree_) nodes_[arcs_[arc].head].flow = arcs_[arc].least_draw;
  for (const int a : tree_ | std::views::reverse) {
    const Arc& arc = arcs_[a];
    TreeNode& node = nodes_[arc.head];
    const Complex flow = node.flow + infeed_left_;
    const Complex forwards = flow - negative_part(flow);
    node.current = dot(forwards, forwards) / node.voltage;
    if (node.current > arc.most_current) return true;
    nodes_[arc.tail].flow += node.flow + arc.z * node.current;
  }
  return std::ranges::any_of(tree_, [&](int a) {
    const Arc& arc = arcs_[a];
    TreeNode& node = nodes_[arc.head];
    node.voltage = arc.gain * nodes_[arc.tail].voltage - 2 * dot(arc.z, node.flow + infeed_left_) -
                   dot(arc.z, arc.z) * node.current;
    return node.voltage <= arc.least_voltage;
  });
}

bool OverloadTest::breaks_a_limit() {
  for (const int arc : tree_) {
    infeed_left_ -= infeed_[arcs_[arc].head];
    nodes_[arcs_[arc].head].voltage = kInfinity;  // so the first sweep is without losses
  }
  return sweep() || sweep();
}

}  // namespace reconf
