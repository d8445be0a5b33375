#include "search/ranking/loss_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "grid/feeder.hpp"
#include "grid/forest.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

using Coordinates = std::array<double, Flow::kRank>;

/// Gram-Schmidt on the shapes, weighted by duration. The first direction is the total demand; each
/// next is the shape with the most power still unexplained.
std::vector<Coordinates> shape_coordinates(const Grid& grid) {
  const Timeline& timeline = *grid.timeline;
  const int steps = timeline.steps();
  std::vector<double> power(timeline.shapes());
  for (const Node& node : grid.nodes) {
    power[0] += std::abs(node.shunt);
    for (const Demand& demand : node.demands) {
      power[demand.p_shape] += std::abs(demand.p);
      power[demand.q_shape] += std::abs(demand.q);
    }
  }
  for (const Edge& edge : grid.edges) power[0] += std::abs(edge.shunt[0] + edge.shunt[1]);

  std::vector<std::vector<double>> rest(power.size());
  std::vector<double> direction(steps);
  for (int shape = 0; shape < std::ssize(power); ++shape) {
    for (int t = 0; power[shape] > 0 && t < steps; ++t) {
      rest[shape].push_back(timeline.shape(shape)[t] * std::sqrt(timeline.hours()[t]));
      direction[t] += power[shape] * std::abs(rest[shape][t]);
    }
  }
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  std::vector<Coordinates> coordinates(power.size());
  const double negligible = 1e-16 * dot(direction, direction);
  for (int rank = 0; rank < Flow::kRank; ++rank) {
    const double length = std::sqrt(dot(direction, direction));
    if (!(length > 0)) break;
    double most = negligible;
    const std::vector<double>* next = nullptr;
    for (std::size_t shape = 0; shape < power.size(); ++shape) {
      const double along = coordinates[shape][rank] = dot(rest[shape], direction) / length;
      for (std::size_t t = 0; t < rest[shape].size(); ++t) {
        rest[shape][t] -= along / length * direction[t];
      }
      const double unexplained = power[shape] * power[shape] * dot(rest[shape], rest[shape]);
      if (unexplained > most) {
        most = unexplained;
        next = &rest[shape];
      }
    }
    if (next == nullptr) break;
    direction = *next;
  }
  return coordinates;
}

}  // namespace

LossModel::LossModel(const Grid& grid) : demand(grid.nodes.size()) {
  const auto coordinates = shape_coordinates(grid);
  const Timeline& timeline = *grid.timeline;
  const double hours = std::accumulate(timeline.hours(), timeline.hours() + timeline.steps(), 0.0);
  double v2 = 0;
  for (const int root : grid.roots) v2 += std::pow(grid.nodes[root].source, 2);
  v2 /= static_cast<double>(grid.roots.size());

  const auto add = [&](int node, const Demand& load) {
    for (std::size_t k = 0; k < Flow::kRank; ++k) {
      if (coordinates[load.p_shape][k] != 0 || coordinates[load.q_shape][k] != 0)
        parts_used = std::max(parts_used, 2 * k + 2);
      demand[node].parts[2 * k] += to_float(load.p * coordinates[load.p_shape][k]);
      demand[node].parts[2 * k + 1] += to_float(load.q * coordinates[load.q_shape][k]);
    }
  };
  const auto add_shunt = [&](int node, Complex y) { add(node, {y.real() * v2, -y.imag() * v2}); };
  for (int node = 0; node < std::ssize(grid.nodes); ++node) {
    for (const Demand& load : grid.nodes[node].demands) add(node, load);
    add_shunt(node, grid.nodes[node].shunt);
  }
  for (const Edge& edge : grid.edges) {
    for (const int end : {0, 1}) add_shunt(edge.node[end], edge.shunt[end]);
    resistance.push_back(to_float(edge.z.real() / v2));
    const bool dies = edge.members[0].opens(0) && edge.members[0].opens(1);
    idle.push_back(dies ? (edge.shunt[0] + edge.shunt[1]).real() * v2 * hours : 0);
  }
}

OpenEdges open_weakest_flows(const Grid& grid, const LossModel& losses) {
  // The meshed flow with the least losses, found by cancelling each loop's r * flow in turn.
  const Forest forest(grid);
  std::vector<Flow> beyond = losses.demand;
  std::vector<Flow> flow(grid.edges.size());  // from end 0 to end 1
  const auto sign = [](int arc) { return arc % 2 == 0 ? 1.0F : -1.0F; };
  Feeder feeder(grid);
  for (const int root : grid.roots) {
    feeder.build(root, forest.closed());
    for (int at = feeder.size() - 1; at > 0; --at) {
      flow[feeder.arc(at) / 2].add(sign(feeder.arc(at)), beyond[feeder.node(at)]);
      beyond[feeder.node(feeder.parent(at))].add(1, beyond[feeder.node(at)]);
    }
  }
  Loop loop;
  constexpr int kRounds = 50;  // over all loops; the order of the flows settles long before they do
  constexpr double kMaxVisited = 2e7;  // edges: a fraction of a second on any grid
  double visited = 0;
  for (int turn = 0; turn / kRounds < forest.slots() && visited < kMaxVisited; ++turn) {
    if (!forest.can_close(turn % forest.slots())) continue;
    forest.find_loop(turn % forest.slots(), loop);
    visited += loop.size();
    Flow drop;
    float total = 1e-30F;
    for (const int arc : loop.arcs) {
      drop.add(sign(arc) * losses.resistance[arc / 2], flow[arc / 2]);
      total += losses.resistance[arc / 2];
    }
    for (const int arc : loop.arcs) flow[arc / 2].add(-sign(arc) / total, drop);
  }
  const auto weakness = [&](int edge) { return -std::fmax(flow[edge].dot(flow[edge]), 0.0F); };
  return span_in_order(grid, rising_order(flow.size(), weakness));
}

}  // namespace reconf
