#include "search/proof/trunk.hpp"

#include <algorithm>
#include <ranges>

#include "search/proof/busbar_voltage.hpp"
#include "search/proof/outage_bound.hpp"

namespace reconf {
namespace {

constexpr int kSweeps = 12;  // to convergence, as in a power flow

std::vector<Infeed> held_voltage(const ProofGrid& grid, int root) {
  const Interval& voltage = grid.flow.voltage[root];
  return std::vector(grid.flow.groups(), Infeed{voltage, voltage.low});
}

}  // namespace

TrunkCharges::TrunkCharges(const ProofGrid& grid, const std::uint8_t* closed, double most_losses)
    : hours(grid.cut.heads.size()), usual_busbar_(grid.grid().edges.size()) {
  for (const Head& head : grid.cut.heads) infeeds.push_back(held_voltage(grid, head.root));
  for (const Outage& part : grid.whole->faults.constant) constant.outage += part;
  if (grid.cut.trunk_roots.empty()) return;
  charge_losses(grid, closed, most_losses);
  charge_outage(grid, closed);
}

void TrunkCharges::charge_losses(const ProofGrid& grid, const std::uint8_t* closed,
                                 double most_losses) {
  const Grid& whole = grid.whole->grid;
  const std::vector<Head>& heads = grid.cut.heads;
  FlowBound flow(grid.flow);
  Feeder feeder(whole);
  const auto part = [&](int node) { return grid.grid().part_of[node]; };  // a trunk is one
  for (const int root : grid.cut.trunk_roots) {
    feeder.build(root, closed);
    const auto name = [&](int at) { return at == 0 ? flow.root() : feeder.arc(at); };
    flow.set_root(held_voltage(grid, root), whole.nodes[root].shunt_loss);
    for (int at = 1; at < feeder.size(); ++at)
      flow.add(name(at), name(at), name(feeder.parent(at)), 1);
    for (int sweep = 0; sweep < kSweeps; ++sweep) flow.sweep();
    for (int at = 0; at < feeder.size(); ++at) {
      if (part(feeder.node(at)) != part(root)) continue;
      constant.losses += flow.term(name(at));
      for (std::size_t head = 0; head < heads.size(); ++head) {
        if (heads[head].busbar != feeder.node(at)) continue;
        const int arc = grid.grid().graph.arcs_from(heads[head].root).front();
        infeeds[head] = flow.as_infeed(name(at), closed[arc / 2] != 0 ? arc : -1);
      }
    }
  }
  for (int group = 0; group < grid.flow.groups(); ++group) {
    const std::vector<Interval> voltages = trunk_voltages(grid, group, most_losses);
    for (std::size_t head = 0; head < heads.size(); ++head) {
      if (heads[head].busbar >= 0) infeeds[head][group].voltage = voltages[heads[head].busbar];
    }
  }
}

bool TrunkCharges::find_usual_busbars(const ProofGrid& grid, const std::uint8_t* closed) {
  const Grid& cut = grid.grid();
  std::vector<int> busbar(cut.nodes.size(), -1);
  Feeder feeder(cut);
  for (const Head& head : grid.cut.heads) {
    feeder.build(head.root, closed);
    for (int at = 0; at < feeder.size(); ++at) busbar[feeder.node(at)] = head.busbar;
  }
  bool between_busbars = false;
  for (std::size_t e = 0; e < cut.edges.size(); ++e) {
    if (!cut.edges[e].closes_remotely) continue;
    const auto [a, b] = cut.edges[e].node;
    usual_busbar_[e] = busbar[a];
    between_busbars = between_busbars || busbar[a] != busbar[b];
  }
  return between_busbars;
}

void TrunkCharges::charge_outage(const ProofGrid& grid, const std::uint8_t* closed) {
  const Grid& cut = grid.grid();
  const std::vector<Head>& heads = grid.cut.heads;
  FixedFaults faults(grid.cut.model);
  faults.add(grid.cut.model, grid.cut.trunk_arcs);
  std::vector<std::size_t> heads_below(cut.nodes.size());
  for (const Head& head : heads) {
    if (head.busbar >= 0) ++heads_below[head.busbar];
  }
  for (const int arc : grid.cut.trunk_arcs | std::views::reverse) {
    heads_below[cut.graph.tail(arc)] += heads_below[cut.graph.head(arc)];
  }

  // Hours that remote ties could save are either not charged, or charged and given back in full
  // for each tie that may do so. The first is closer if the reference has such a tie.
  const bool has_tie = find_usual_busbars(grid, closed);
  Served everyone;
  for (const Node& node : cut.nodes) everyone += served_at(node);
  std::vector<double> out(cut.nodes.size());
  const auto charge = [&](int node, double above, const Faults& stopped) {
    // A tie must lead to a head that the fault leaves in service.
    const bool may_save =
        grid.whole->faults.remote_ties && heads_below[node] > 0 && heads_below[node] < heads.size();
    const double saved = may_save ? stopped[kUntilManual] : 0;
    out[node] = above + hours_of(stopped) - (has_tie ? saved : 0);
    if (!has_tie) tie_credit.add_hours(saved, everyone);
    constant.outage.add_hours(out[node], served_at(cut.nodes[node]));
  };
  for (const int root : grid.cut.trunk_roots) charge(root, 0, faults.reaching[root]);
  for (const int arc : grid.cut.trunk_arcs) {
    const int node = cut.graph.head(arc);
    charge(node, out[cut.graph.tail(arc)], faults.stopped[node]);
  }
  for (std::size_t head = 0; head < heads.size(); ++head) {
    if (heads[head].busbar >= 0) hours[head] = out[heads[head].busbar];
  }
}

}  // namespace reconf
