#include "search/proof/flow_bound.hpp"

#include <algorithm>
#include <cmath>

namespace reconf {
namespace {

// The estimates of an overloaded tree would diverge. These hold them, and cannot make a bound
// wrong.
constexpr double kLowestEstimate = 0.25;  // of a squared voltage
constexpr double kLargestDrop = 0.25;     // squared, over one arc
constexpr double kLargestMarginal = 10;
constexpr double kTiny = 1e-300;

}  // namespace

FlowBound::FlowBound(const FlowTables& tables)
    : tables_(&tables),
      groups_(tables.groups()),
      nodes_(tables.arcs.size() + 1),
      cells_(nodes_.size() * groups_) {}

void FlowBound::set_root(const std::vector<Infeed>& infeed, double loss) {
  infeed_ = infeed;
  root_loss_ = loss;
  for (TreeNode& node : nodes_) node.estimated = false;
  nodes_[root()].voltage = infeed.front().voltage;
  for (std::size_t group = 0; group < groups_; ++group) {
    nodes_[root()].voltage = nodes_[root()].voltage.hull(infeed[group].voltage);
    cells(root())[group].marginal = infeed[group].marginal;
    cells(root())[group].voltage = infeed[group].estimate;
  }
  clear();
}

void FlowBound::clear() {
  tree_.clear();
  nodes_[root()].shunt = {0, 0, root_loss_};
}

void FlowBound::add(int name, int arc, int parent, double share) {
  const FlowTables::Arc& own = tables_->arcs[arc];
  if (!nodes_[name].estimated) {
    for (std::size_t group = 0; group < groups_; ++group) {
      const Cell& above = cells(parent)[group];
      cells(name)[group] = {{}, above.marginal, above.voltage * own.gain, 0, own.r, 0, 0};
    }
  }
  nodes_[name] = {&own, parent, share, 0, own.at_head, tables_->voltage[own.head], true};
  nodes_[parent].shunt += own.at_tail;
  tree_.push_back(name);
}

void FlowBound::backward(int name) {
  const FlowTables::Arc& own = *nodes_[name].arc;
  const TreeNode& node = nodes_[name];
  const Complex* load = &tables_->loads[own.head * groups_];
  const Complex z(own.r, own.x);
  const double largest_current = kLargestDrop / (own.z2 + kTiny);
  const double largest_weight = kLargestMarginal * (own.r + std::abs(own.x));
  Cell* above = cells(node.parent);
  for (Cell& cell : std::span(cells(name), groups_)) {
    const Complex flow =
        cell.flow + node.share * (*load++ + cell.voltage * Complex(node.shunt.p, node.shunt.q));
    cell.flow = flow * (1 / cell.voltage);
    const double current = std::min(dot(flow, cell.flow), largest_current);
    cell.drop = 2 * dot(z, flow) + own.z2 * current;
    cell.weight = std::min(cell.weight, largest_weight);
    cell.worth = cell.weight * dot(cell.flow, cell.flow) -
                 node.share * node.shunt.cost(cell.marginal) + cell.beyond;
    above->flow += flow + z * current;
    above++->beyond += cell.worth * own.gain;
  }
}

double FlowBound::forward(int name) {
  const FlowTables::Arc& own = *nodes_[name].arc;
  TreeNode& node = nodes_[name];
  const Complex* load = &tables_->loads[own.head * groups_];
  const double* hours = tables_->hours.data();
  const Complex z(own.r, own.x);
  const Cell* above = cells(node.parent);
  double term = 0;
  for (Cell& cell : std::span(cells(name), groups_)) {
    double weight = own.r + dot(z, above->marginal) + cell.worth * own.z2;
    if (weight < 0) [[unlikely]] {
      // The drop over an arc is at most the sum of the voltages at its ends.
      const double ends = own.gain * nodes_[node.parent].voltage.high + node.voltage.high;
      term += *hours * weight * 2 * ends / own.z2;
      weight = 0;
    }
    // The point at which the tangent is taken, moved so that the voltage's worth still fits it.
    const bool tame = dot(above->marginal, above->marginal) < kLargestMarginal * kLargestMarginal;
    const Complex touch = cell.flow * (tame ? 2 * cell.weight / (cell.weight + weight + kTiny) : 0);
    cell.weight = weight;
    cell.marginal = above->marginal + 2 * cell.worth * z + 2 * weight * touch;
    const double residual =
        node.shunt.cost(cell.marginal) + cell.worth - cell.beyond - weight * dot(touch, touch);
    term += *hours++ * (dot(cell.marginal, *load++) + node.voltage.least(residual));
    cell.voltage = std::max(own.gain * above++->voltage - cell.drop, kLowestEstimate);
  }
  return node.term = term;
}

double FlowBound::sweep() {
  const auto empty = [&](int node) {
    const Complex* mean = tables_->mean_load.data();
    for (Cell& cell : std::span(cells(node), groups_)) {
      cell.flow = nodes_[node].expected * *mean++;
      cell.beyond = 0;
    }
  };
  empty(root());
  std::ranges::for_each(tree_, empty);
  for (std::size_t k = tree_.size(); k-- > 0;) backward(tree_[k]);
  TreeNode& top = nodes_[root()];
  top.term = 0;
  for (std::size_t group = 0; group < groups_; ++group) {
    const Infeed& infeed = infeed_[group];
    const double residual =
        infeed.credit + top.shunt.cost(infeed.marginal) - cells(root())[group].beyond;
    top.term += tables_->hours[group] * infeed.voltage.least(residual);
  }
  double sum = top.term;
  for (const int name : tree_) sum += forward(name);
  if (std::isfinite(sum)) return sum;
  for (const int name : tree_) nodes_[name].estimated = false;
  return -kInfinity;
}

double FlowBound::if_cut(int arc) const {
  const FlowTables::Arc& own = tables_->arcs[arc];
  const int parent = nodes_[arc].parent;
  double sum = 0;
  for (std::size_t group = 0; group < groups_; ++group) {
    const Complex marginal = cells(parent)[group].marginal;
    const double residual = cells(arc)[group].worth * own.gain - own.at_tail.cost(marginal) +
                            own.hanging.cost(marginal);
    sum += tables_->hours[group] * nodes_[parent].voltage.least(residual);
  }
  return sum;
}

double FlowBound::if_open(int arc, int parent) const {
  double sum = 0;
  for (std::size_t group = 0; group < groups_; ++group) {
    const double residual = tables_->arcs[arc].hanging.cost(cells(parent)[group].marginal);
    sum += tables_->hours[group] * nodes_[parent].voltage.least(residual);
  }
  return sum;
}

void FlowBound::extend_from(int node, Extension& extension) const {
  extension.tables_ = tables_;
  extension.marginal_.clear();
  extension.positive_ = extension.negative_ = extension.hours_ = 0;
  extension.holds_ = true;
  for (std::size_t group = 0; group < groups_; ++group) {
    const Complex marginal = cells(node)[group].marginal;
    const Complex weighted = extension.marginal_.emplace_back(tables_->hours[group] * marginal);
    const Complex positive(std::max(weighted.real(), 0.0), std::max(weighted.imag(), 0.0));
    extension.positive_ += positive;
    extension.negative_ += weighted - positive;
    extension.hours_ += tables_->hours[group];
    extension.holds_ &= 1 + marginal.real() + tables_->x_over_r.least(marginal.imag()) >= 0;
  }
}

double FlowBound::losses(int name) const {
  double sum = 0;
  for (std::size_t group = 0; group < groups_; ++group) {
    const Cell& cell = cells(name)[group];
    sum += tables_->hours[group] * cell.weight * dot(cell.flow, cell.flow) * cell.voltage;
  }
  return sum;
}

std::vector<Infeed> FlowBound::as_infeed(int node, int arc) const {
  std::vector<Infeed> infeed;
  for (std::size_t group = 0; group < groups_; ++group) {
    const Cell& cell = cells(node)[group];
    infeed.push_back({nodes_[node].voltage, cell.voltage, cell.marginal, 0});
    if (arc < 0) continue;
    const FlowTables::Arc& own = tables_->arcs[arc];
    infeed.back().credit = cells(arc)[group].worth * own.gain - own.at_tail.cost(cell.marginal);
  }
  return infeed;
}

}  // namespace reconf
