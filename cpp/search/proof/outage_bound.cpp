#include "search/proof/outage_bound.hpp"

#include <algorithm>
#include <ranges>

namespace reconf {

FixedFaults::FixedFaults(const Model& model)
    : reaching(model.faults.node), stopped(reaching.size()) {}

void FixedFaults::add(const Model& model, std::span<const int> arcs) {
  for (const int arc : arcs | std::views::reverse) {
    const auto& device = model.grid.edges[arc / 2].device;
    const int head = model.grid.graph.head(arc);
    const Faults& own = model.faults.edge[arc / 2];
    const Faults sent =
        (reaching[head] * lets_through(device[1 - arc % 2]) + own) * lets_through(device[arc % 2]);
    stopped[head] = reaching[head] + own - sent;
    Faults& above = reaching[model.grid.graph.tail(arc)];
    above = above + sent;
  }
}

OutageTables::OutageTables(const ProofGrid& grid, const Served& weights) {
  const Model& model = grid.cut.model;
  const Graph& graph = model.grid.graph;
  const auto device = [&](int arc) {
    const Abilities abilities = model.grid.edges[arc / 2].device[arc % 2];
    Device own{.passes = lets_through(abilities)};
    if (model.faults.remote_ties && (abilities & kRemote) != 0) own.waits[kUntilManual] = 0;
    return own;
  };
  for (int arc = 0; arc < 2 * std::ssize(model.grid.edges); ++arc) {
    arcs_.push_back({graph.head(arc), device(arc), device(arc ^ 1), model.faults.edge[arc / 2],
                     model.faults.hanging[arc]});
  }
  for (const Skeleton::Way& way : grid.skeleton.ways) {
    if (model.grid.is_root(way.from) || model.grid.is_root(way.to) || !way.can_close) continue;
    for (const int arc : way.arcs) {
      anywhere_ = {anywhere_.passes * device(arc).passes, anywhere_.waits * device(arc).waits};
    }
  }

  const auto served = [&](int node) {
    const Node& own = model.grid.nodes[node];
    return weights.load_kw * own.load_kw + weights.customers * own.customers;
  };
  FixedFaults fixed(model);
  std::vector<double> hours(graph.size());
  for (int node = 0; node < graph.size(); ++node) {
    fixed.add(model, grid.skeleton.laterals[node]);
    Piece& piece = pieces_.emplace_back(Piece{fixed.reaching[node], served(node), 0});
    for (const int arc : grid.skeleton.laterals[node]) {
      const int head = graph.head(arc);
      hours[head] = hours[graph.tail(arc)] + hours_of(fixed.stopped[head]);
      piece.served += served(head);
      piece.inner += hours[head] * served(head);
    }
  }
  const Faults counts = anywhere_.passes * anywhere_.waits;
  const auto is_alike_anywhere = [&](const Faults& faults) {
    return hours_of(faults - faults * counts) == 0;
  };
  one_zone_ = std::ranges::all_of(model.faults.edge, is_alike_anywhere) &&
              std::ranges::all_of(model.faults.node, is_alike_anywhere);
  find_distances(grid);
}

void OutageTables::find_distances(const ProofGrid& grid) {
  constexpr double kApart = 1e100;  // finite, since it may be multiplied by 0
  junction_number_.resize(pieces_.size());
  for (const int node : grid.skeleton.junctions) {
    if (!grid.grid().is_root(node)) junction_number_[node] = junctions_++;
  }
  const std::size_t count = junctions_;
  between_.assign(count * count, {in_each_span(kApart), in_each_span(kApart)});
  for (std::size_t k = 0; k < count; ++k) between_[k * count + k] = {};
  const auto lower = [](Exposure& least, const Exposure& a, const Exposure& b) {
    for (std::size_t span = 0; span < a.hours.size(); ++span) {
      least.hours[span] = std::min(least.hours[span], a.hours[span] + b.hours[span]);
      least.zone[span] = std::min(least.zone[span], a.zone[span] + b.zone[span]);
    }
  };
  for (const Skeleton::Way& way : grid.skeleton.ways) {
    if (!way.can_close || grid.grid().is_root(way.from) || grid.grid().is_root(way.to)) continue;
    Exposure added;
    for (const int arc : way.arcs) close(arc, added);
    lower(between_[junction_number_[way.from] * count + junction_number_[way.to]], added, {});
  }
  for (std::size_t via = 0; via < count; ++via) {  // Floyd and Warshall
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b)
        lower(between_[a * count + b], between_[a * count + via], between_[via * count + b]);
    }
  }
}

void OutageBound::start(int node, int grid_node, int parent) {
  const OutageTables::Piece& piece = tables_->pieces_[grid_node];
  nodes_[node].parent = parent;
  nodes_[node].own = {piece.faults, in_each_span(piece.served)};
  inner_ += piece.inner;
  served_ += piece.served;
}

void OutageBound::clear(const OutageTables& tables, int root, double hours) {
  tables_ = &tables;
  hours_ = hours;
  inner_ = served_ = 0;
  tree_.clear();
  start(static_cast<int>(nodes_.size()) - 1, root, -1);
}

void OutageBound::add(int arc, int parent) {
  start(arc, tables_->arcs_[arc].head, parent);
  tree_.push_back(arc);
}

Exposure OutageBound::descend(const Exposure& above, const OutageTables::Device& device,
                              const Subtree& below) {
  const Faults stops = in_each_span(1) - device.passes;
  return {above.hours * device.waits + below.faults * stops,
          above.zone * device.passes + below.served * stops};
}

double OutageBound::settle() {
  using Device = OutageTables::Device;
  double outage = inner_ + hours_ * served_;
  const auto lift = [&](const Subtree& below, const Device& device) {
    const Faults sent = below.faults * device.passes;
    outage += hours_of((below.faults - sent) * below.served);
    return Subtree{sent, below.served * device.waits};
  };
  for (const int arc : tree_ | std::views::reverse) {
    const OutageTables::Arc& own = tables_->arcs_[arc];
    TreeNode& node = nodes_[arc];
    node.on_arc = lift(node.own, own.at_head);
    node.on_arc.faults = node.on_arc.faults + own.faults;
    const Subtree sent = lift(node.on_arc, own.at_tail);
    Subtree& above = nodes_[node.parent].own;
    above = {above.faults + sent.faults, above.served + sent.served};
  }
  TreeNode& root = nodes_.back();
  outage += hours_of(root.own.faults * root.own.served);
  root.exposure = {root.own.faults, root.own.served};
  root.exposure.hours[kUntilRemote] += hours_;  // a span that no device shortens

  for (const int arc : tree_) {
    const OutageTables::Arc& own = tables_->arcs_[arc];
    TreeNode& node = nodes_[arc];
    node.exposure =
        descend(descend(at(node.parent), own.at_tail, node.on_arc), own.at_head, node.own);
  }
  return outage;
}

double OutageBound::marginal_cost(int arc) const {
  const OutageTables::Arc& own = tables_->arcs_[arc];
  const OutageTables::Piece& piece = tables_->pieces_[own.head];
  const TreeNode& node = nodes_[arc];
  const Exposure on_arc = descend(at(node.parent), own.at_tail, node.on_arc);
  return piece.inner + hours_of(at(arc).hours) * piece.served +
         hours_of(piece.faults * at(arc).zone + own.faults * on_arc.zone);
}

}  // namespace reconf
