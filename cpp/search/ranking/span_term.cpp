#include "search/ranking/span_term.hpp"

#include <algorithm>
#include <array>

namespace reconf {
namespace {

double sum(const Faults& faults, int first, int last) {
  return faults[first] + (last > first ? faults[last] : 0);
}

std::vector<SpanArc> span_arcs(const Model& model, int first, int last) {
  std::vector<SpanArc> arcs;
  for (int arc = 0; arc < 2 * std::ssize(model.grid.edges); ++arc) {
    const auto& device = model.grid.edges[arc / 2].device;
    arcs.push_back({lets_through(device[arc % 2])[first],
                    lets_through(device[1 - arc % 2])[first],
                    sum(model.faults.edge[arc / 2], first, last),
                    {sum(model.faults.hanging[arc], first, last), 0}});
  }
  return arcs;
}

std::vector<SpanSums> span_nodes(const Model& model, Counted counted, int first, int last) {
  std::vector<SpanSums> nodes(model.grid.nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    nodes[k] = {sum(model.faults.node[k], first, last), model.grid.nodes[k].*counted.served};
  }
  return nodes;
}

/// A chain that grows away from the supply.
struct Chain {
  double zone = 0;      // what is served beyond the last device that stops faults
  double own = 1;       // 0 while that device lies above the loop, else 1
  double upstream = 0;  // faults that keep out whatever is added
  double outage = 0;

  void add(const SpanArc& arc) {
    cross(arc.at_tail);
    add_faults(arc.faults);
    cross(arc.at_head);
  }
  void add(const SpanSums& node) {
    outage += upstream * node.served;
    zone += own * node.served;
    add_faults(node.faults);
  }
  [[nodiscard]] double ending_at(const SpanArc& open) const {
    return outage + open.hanging.faults * zone;
  }

  void cross(double passes) {
    zone *= passes;
    own = own > 1 - passes ? own : 1 - passes;
  }
  void add_faults(double faults) {
    outage += faults * zone;
    upstream += faults * own;
  }
};

}  // namespace

SpanTerm::SpanTerm(const Model& model, Counted counted, int first, int last)
    : SubtreeSums(span_arcs(model, first, last), span_nodes(model, counted, first, last)),
      objective_(counted.objective) {}

double SpanTerm::zone_above(const Forest& forest, int node) const {
  for (int arc = forest.parent_arc(node); arc >= 0 && arcs_[arc].at_head * arcs_[arc].at_tail != 0;
       arc = forest.parent_arc(node)) {
    node = forest.grid().graph.tail(arc);
  }
  return subtrees_[node].served;
}

void SpanTerm::rank(const Forest& forest, const Loop& loop, Outage* changes) {
  joins_two_zones(loop) ? rank_two_zones(loop, changes) : rank_chains(forest, loop, changes);
}

bool SpanTerm::joins_two_zones(const Loop& loop) const {
  const SpanArc& first = arcs_[loop.arcs.front()];
  const SpanArc& last = arcs_[loop.arcs.back()];
  if (first.at_tail + last.at_head != 0 || first.at_head * last.at_tail == 0) return false;
  return std::all_of(loop.arcs.begin() + 1, loop.arcs.end() - 1,
                     [&](int arc) { return arcs_[arc].at_tail * arcs_[arc].at_head != 0; });
}

void SpanTerm::rank_two_zones(const Loop& loop, Outage* changes) const {
  const int size = loop.size();
  const int tie = loop.arcs[loop.tie];
  std::array<SpanSums, 2> zones{};
  if (loop.tie > 0) zones[0] = subtrees_[loop.nodes[1]] + SpanSums{arcs_[loop.arcs[0]].faults};
  if (loop.tie < size - 1)
    zones[1] = subtrees_[loop.nodes[size - 1]] + SpanSums{arcs_[loop.arcs.back()].faults};
  const std::array above = {subtrees_[loop.nodes[0]].faults, subtrees_[loop.nodes[size]].faults};
  const double now = zones[0].faults * zones[0].served + zones[1].faults * zones[1].served;
  const double closing =
      arcs_[tie].faults - arcs_[tie].hanging.faults - arcs_[tie ^ 1].hanging.faults;
  const auto price = [&](int from, int place) {
    const int arc = loop.arcs[place] ^ from;
    const SpanSums& moved = subtrees_[loop.nodes[place + 1 - from]];
    const SpanSums less =
        zones[from] - moved + SpanSums{arcs_[arc].hanging.faults - arcs_[arc].faults};
    const SpanSums more =
        zones[1 - from] + moved + SpanSums{arcs_[arc ^ 1].hanging.faults + closing};
    changes[place].*objective_ += less.faults * less.served + more.faults * more.served - now +
                                  (above[1 - from] - above[from]) * moved.served;
  };
  for (int place = 0; place < loop.tie; ++place) price(0, place);
  for (int place = loop.tie + 1; place < size; ++place) price(1, place);
}

void SpanTerm::rank_chains(const Forest& forest, const Loop& loop, Outage* changes) {
  take_apart(loop);
  const int last = loop.size() - 1;
  costs_.resize(beside_.size());
  // Until a chain from within a feeder passes a device, its faults keep out all beyond the nearest
  // device above, which holds the whole loop whichever edge is open.
  Chain left;
  if (!loop.between_roots()) left = {.zone = zone_above(forest, loop.nodes[0]), .own = 0};
  Chain right = left;
  if (loop.between_roots()) {
    left.add(beside_[0]);
    right.add(beside_[last + 1]);
  }
  // Both walks in one loop, since each step of either waits for the one before it.
  for (int place = 0, back = last; place <= last; ++place, --back) {
    const SpanArc& down = arcs_[loop.arcs[place]];
    const SpanArc& up = arcs_[loop.arcs[back] ^ 1];
    costs_[place].first = left.ending_at(down);
    costs_[back].second = right.ending_at(up);
    left.add(down);
    right.add(up);
    left.add(beside_[place + 1]);
    right.add(beside_[back]);
  }
  const double now = costs_[loop.tie].first + costs_[loop.tie].second;
  for (int place = 0; place <= last; ++place) {
    changes[place].*objective_ += costs_[place].first + costs_[place].second - now;
  }
}

}  // namespace reconf
