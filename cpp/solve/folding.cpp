#include "solve/folding.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "flow/balanced/balanced_flow.hpp"
#include "grid/laterals.hpp"

namespace reconf {
namespace {

// Below these the whole grid is searched in a fraction of a second, or in little more time.
constexpr std::size_t kMinFoldedNodes = 400, kMinFoldedForEachKept = 2;
// Each lateral is solved at these squared voltages, between which most grids are run. Their mean
// is 1.
constexpr std::array<double, 2> kSquaredVoltages = {0.95, 1.05};

/// A grid of the laterals alone. Those of one node hang from a root through an edge of no
/// impedance, which carries all that they draw. `holders` takes those nodes, one for each root.
Grid laterals_alone(const Grid& grid, const std::vector<int>& arcs, std::vector<int>& holders) {
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<int> number(grid.nodes.size(), -1);
  for (std::size_t k = arcs.size(); k-- > 0;) {
    const int tail = grid.graph.tail(arcs[k]);
    const int head = grid.graph.head(arcs[k]);
    if (number[tail] < 0) {
      holders.push_back(tail);
      nodes.emplace_back().source = 1;
      number[tail] = static_cast<int>(nodes.size());
      nodes.emplace_back();
      Edge& link = edges.emplace_back();
      link.node = {number[tail] - 1, number[tail]};
      link.members.emplace_back();
    }
    number[head] = static_cast<int>(nodes.size());
    nodes.push_back(grid.nodes[head]);
    for (int& end : edges.emplace_back(grid.edges[arcs[k] / 2]).node) end = number[end];
  }
  return {std::move(nodes), std::move(edges), grid.timeline, grid.restoration};
}

/// Adds the laterals' power to their nodes, with new shapes in `profiles`, and their losses at no
/// voltage to a root. False if one has no power flow.
bool fold_power(const Model& whole, const std::vector<int>& arcs, std::vector<Node>& nodes,
                std::vector<double>& profiles) {
  std::vector<int> holders;
  Grid laterals = laterals_alone(whole.grid, arcs, holders);
  const SweepTables tables(laterals, whole.sweep.kernel);
  BalancedFlow flow(laterals, tables);
  Feeder feeder(laterals);
  const std::vector<std::uint8_t> closed(laterals.edges.size(), 1);
  const Timeline& timeline = *laterals.timeline;
  const auto stride = static_cast<std::ptrdiff_t>(timeline.stride());
  const double hours = std::accumulate(timeline.hours(), timeline.hours() + timeline.steps(), 0.0);
  const double apart = kSquaredVoltages[1] - kSquaredVoltages[0];
  Node& supply = nodes[whole.grid.roots.front()];

  for (std::size_t k = 0; k < holders.size(); ++k) {
    const int root = laterals.roots[k];
    feeder.build(root, closed.data());
    std::array<Aligned<double>, 2> traces;
    std::array<double, 2> losses{};
    for (const int level : {0, 1}) {
      laterals.nodes[root].source = std::sqrt(kSquaredVoltages[level]);
      traces[level] = Aligned<double>(3 * timeline.stride() * feeder.size());
      const SweepResult result = flow.sweep(feeder, true, traces[level].data());
      if (!result.converged) return false;
      losses[level] = result.losses / hours;
    }
    Node& node = nodes[holders[k]];
    const int shape = 1 + static_cast<int>(profiles.size()) / timeline.steps();
    node.demands.insert(node.demands.begin(), {1, 1, shape, shape + 1});
    for (const int row : {0, 1}) {  // P and Q of position 1
      const double* low = traces[0].data() + (3 + row) * stride;
      const double* high = traces[1].data() + (3 + row) * stride;
      double slope = 0;
      for (int t = 0; t < timeline.steps(); ++t) {
        slope += (high[t] - low[t]) / apart * timeline.hours()[t] / hours;
      }
      for (int t = 0; t < timeline.steps(); ++t) {
        profiles.push_back((low[t] + high[t]) / 2 - slope);
      }
      node.shunt += row == 0 ? Complex(slope, 0) : Complex(0, -slope);
    }
    const double slope = (losses[1] - losses[0]) / apart;
    node.shunt_loss += slope;
    supply.shunt_loss += ((losses[0] + losses[1]) / 2 - slope) / (supply.source * supply.source);
  }
  return true;
}

void fold_outages(const Grid& grid, const std::vector<int>& arcs, std::vector<Node>& nodes) {
  for (const int arc : arcs) {
    const Edge& edge = grid.edges[arc / 2];
    const Node& head = nodes[grid.graph.head(arc)];
    Node& tail = nodes[grid.graph.tail(arc)];
    const Faults on_edge = head.faults * lets_through(edge.device[1 - arc % 2]) + edge.faults;
    tail.faults = tail.faults + on_edge * lets_through(edge.device[arc % 2]);
    tail.load_kw += head.load_kw;
    tail.customers += head.customers;
  }
}

}  // namespace

std::optional<Folded> fold_laterals(const Model& whole) {
  const Grid& grid = whole.grid;
  const std::vector<int> arcs = lateral_arcs(grid, false);
  const std::size_t kept = grid.nodes.size() - arcs.size();
  if (arcs.size() < std::max(kMinFoldedNodes, kMinFoldedForEachKept * kept)) return {};

  const Timeline& timeline = *grid.timeline;
  std::vector<double> profiles;
  for (int row = 1; row < timeline.shapes(); ++row) {
    profiles.insert(profiles.end(), timeline.shape(row), timeline.shape(row) + timeline.steps());
  }
  std::vector<Node> all = grid.nodes;
  if (!fold_power(whole, arcs, all, profiles)) return {};
  fold_outages(grid, arcs, all);

  std::vector<int> number(all.size());
  for (const int arc : arcs) number[grid.graph.head(arc)] = -1;
  std::vector<Node> nodes;
  for (std::size_t node = 0; node < all.size(); ++node) {
    if (number[node] < 0) continue;
    number[node] = static_cast<int>(nodes.size());
    nodes.push_back(std::move(all[node]));
  }
  std::vector<Edge> edges;
  std::vector<int> numbers;
  for (int e = 0; e < std::ssize(grid.edges); ++e) {
    if (number[grid.edges[e].node[0]] < 0 || number[grid.edges[e].node[1]] < 0) continue;
    for (int& end : edges.emplace_back(grid.edges[e]).node) end = number[end];
    numbers.push_back(e);
  }
  auto steps =
      std::make_shared<const Timeline>(std::span(timeline.hours(), timeline.steps()), profiles);
  Grid folded(std::move(nodes), std::move(edges), std::move(steps), grid.restoration);
  return Folded{Model(std::move(folded), whole.sweep.kernel), std::move(numbers)};
}

}  // namespace reconf
