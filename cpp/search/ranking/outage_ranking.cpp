#include "search/ranking/outage_ranking.hpp"

#include <algorithm>

namespace reconf {
namespace {

struct Measure {
  double Node::* served;
  double Outage::* objective;
};

/// The spans `first` to `last`, which the same devices stop.
OutageTerm<SpanRule> span_term(const Model& model, Measure measure, int first, int last) {
  const auto sum = [&](const Faults& faults) {
    return faults[first] + (last > first ? faults[last] : 0);
  };
  std::vector<SpanRule::Arc> arcs;
  for (int arc = 0; arc < 2 * std::ssize(model.grid.edges); ++arc) {
    const auto& device = model.grid.edges[arc / 2].device;
    arcs.push_back({lets_through(device[arc % 2])[first],
                    lets_through(device[1 - arc % 2])[first],
                    sum(model.faults.edge[arc / 2]),
                    {sum(model.faults.hanging[arc]), 0}});
  }
  std::vector<SpanRule::Subtree> nodes;
  nodes.reserve(model.grid.nodes.size());
  for (std::size_t node = 0; node < model.grid.nodes.size(); ++node) {
    nodes.push_back({sum(model.faults.node[node]), model.grid.nodes[node].*measure.served});
  }
  return {std::move(arcs), std::move(nodes), measure.objective};
}

OutageTerm<BackfeedRule> backfeed_term(const Model& model, Measure measure) {
  std::vector<BackfeedRule::Arc> arcs;
  for (int arc = 0; arc < 2 * std::ssize(model.grid.edges); ++arc) {
    const Edge& edge = model.grid.edges[arc / 2];
    const Abilities tail = edge.device[arc % 2];
    const Abilities head = edge.device[1 - arc % 2];
    arcs.push_back({lets_through(tail)[kUntilManual],
                    lets_through(head)[kUntilManual],
                    edge.faults[kUntilManual],
                    {model.faults.hanging[arc][kUntilManual], 0, 0, edge.closes_remotely ? 1.0 : 0},
                    (tail & kRemote) != 0,
                    (head & kRemote) != 0});
  }
  std::vector<BackfeedRule::Subtree> nodes;
  nodes.reserve(model.grid.nodes.size());
  for (const Node& node : model.grid.nodes) {
    nodes.push_back({node.faults[kUntilManual], node.*measure.served});
  }
  return {std::move(arcs), std::move(nodes), measure.objective};
}

}  // namespace

OutageRanking::OutageRanking(const Model& model, const Goal& goal) {
  const bool remote_switches = std::ranges::any_of(model.grid.edges, [](const Edge& edge) {
    return std::ranges::any_of(
        edge.device, [](Abilities device) { return (device & (kRemote | kTrips)) == kRemote; });
  });
  const bool has_ens = std::ranges::count(goal.objectives, Objective::kEns) > 0;
  for (Objective objective : goal.objectives) {
    if (objective == Objective::kCost && !has_ens) objective = Objective::kEns;
    if (objective == Objective::kSaifi) {
      spans_.push_back(
          span_term(model, {&Node::customers, &Outage::saifi}, kFaultCount, kFaultCount));
    }
    if (objective != Objective::kEns && objective != Objective::kSaidi) continue;
    const Measure measure = objective == Objective::kEns
                                ? Measure{&Node::load_kw, &Outage::ens}
                                : Measure{&Node::customers, &Outage::saidi};
    const auto add = [&](int first, int last) {
      spans_.push_back(span_term(model, measure, first, last));
    };
    add(kUntilRemote, remote_switches ? kUntilRemote : kUntilManual);
    if (remote_switches) add(kUntilManual, kUntilManual);
    if (!model.grid.restoration.backfeed) add(kUntilRepair, kUntilRepair);
    if (model.faults.remote_ties) backfeeds_.push_back(backfeed_term(model, measure));
  }
}

}  // namespace reconf
