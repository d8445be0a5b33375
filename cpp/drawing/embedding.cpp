#include "drawing/embedding.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numeric>
#include <utility>

#include "drawing/sketch.hpp"

namespace reconf {
namespace {

using Places = std::vector<Complex>;

/// Rings by depth, and for each subtree a sector in proportion to its buses.
Places radial_tree(const Sketch& sketch) {
  const int root = sketch.root();
  std::vector<int> parent(root + 1, -1);
  std::vector<int> order;
  std::deque<std::pair<int, int>> waiting = {{root, root}};
  std::deque<std::pair<int, int>> ties;  // followed only to buses that nothing closed reaches
  while (!waiting.empty() || !ties.empty()) {
    auto& queue = waiting.empty() ? ties : waiting;
    const auto [vertex, above] = queue.front();
    queue.pop_front();
    if (parent[vertex] >= 0) continue;
    parent[vertex] = above;
    if (vertex != root) order.push_back(vertex);
    for (const Sketch::Link& link : sketch.links(vertex)) {
      (link.closed ? waiting : ties).emplace_back(link.to, vertex);
    }
  }
  std::vector<int> size(root + 1, 1);
  for (std::size_t k = order.size(); k-- > 0;) size[parent[order[k]]] += size[order[k]];
  std::vector<int> depth(root + 1);
  std::vector<int> unused_from(root + 1);  // of its sector
  depth[root] = sketch.links(root).size() == 1 ? -1 : 0;
  Places places(root);
  for (const int bus : order) {
    depth[bus] = depth[parent[bus]] + 1;
    unused_from[bus] = unused_from[parent[bus]];
    unused_from[parent[bus]] += size[bus];
    const double turns = (unused_from[bus] + size[bus] / 2.0) / static_cast<double>(order.size());
    places[bus] = std::polar<double>(depth[bus], 360 * kDegree * turns);
  }
  return places;
}

/// A bus that another heeds: how far away it should be, and how much that counts.
struct Spring {
  int other;
  double length, weight;
};
using Springs = std::vector<std::vector<Spring>>;  // by bus

Spring spring_to(int other, int length, std::ptrdiff_t stands_for) {
  const double at_least_1 = std::max(length, 1);
  return {other, static_cast<double>(length),
          static_cast<double>(stands_for) / (at_least_1 * at_least_1)};
}

Springs springs_to_neighbours(Sketch& sketch) {
  constexpr int kNeighbours = 24;
  const std::size_t near = std::min(kNeighbours, sketch.buses() - 1);
  Springs springs(sketch.buses());
  for (int bus = 0; bus < sketch.buses(); ++bus) {
    for (const Sketch::Reached& each : sketch.nearest({&bus, 1}, near + 2)) {
      if (each.vertex == bus || each.vertex == sketch.root() || springs[bus].size() == near)
        continue;
      springs[bus].push_back(spring_to(each.vertex, each.distance, 1));
    }
  }
  return springs;
}

/// Each pivot is the bus that is furthest from those before it. It stands for those buses of its
/// region that are nearer to it than to the bus that heeds it.
void add_springs_to_pivots(Sketch& sketch, Springs& springs) {
  constexpr int kMinPivots = 16, kMaxPivots = 100, kMaxPairs = 300'000;
  const int buses = sketch.buses();
  const int count = std::min(buses, std::clamp(kMaxPairs / buses, kMinPivots, kMaxPivots));
  std::vector<std::vector<Sketch::Reached>> from_pivot;
  std::vector<int> to_nearest(buses, std::numeric_limits<int>::max());
  std::vector<int> region(buses);
  for (int k = 0; k < count; ++k) {
    const auto pivot = static_cast<int>(std::ranges::max_element(to_nearest) - to_nearest.begin());
    for (const Sketch::Reached& each : from_pivot.emplace_back(sketch.spread({&pivot, 1}))) {
      if (each.distance >= to_nearest[each.vertex]) continue;
      to_nearest[each.vertex] = each.distance;
      region[each.vertex] = k;
    }
  }
  std::vector<std::vector<int>> in_region(count);
  for (int bus = 0; bus < buses; ++bus) in_region[region[bus]].push_back(to_nearest[bus]);
  for (std::vector<int>& distances : in_region) std::ranges::sort(distances);
  for (int bus = 0; bus < buses; ++bus) {
    const double furthest_neighbour = springs[bus].back().length;
    for (int k = 0; k < count; ++k) {
      const Sketch::Reached& far = from_pivot[k][bus];
      if (far.distance < furthest_neighbour) continue;
      const auto nearer = std::ranges::upper_bound(in_region[k], far.distance / 2);
      springs[bus].push_back(spring_to(far.source, far.distance, nearer - in_region[k].begin()));
    }
  }
}

void relax(const Springs& springs, Places& places) {
  constexpr int kRounds = 120;
  constexpr double kMomentum = 0.85;  // which unfolds long feeders sooner
  Places step(places.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t bus = 0; bus < places.size(); ++bus) {
      Complex push;
      double weights = 0;
      for (const auto& [other, length, weight] : springs[bus]) {
        const Complex apart = places[bus] - places[other];
        push += apart * (weight * (length / std::max(std::sqrt(std::norm(apart)), 1e-9) - 1));
        weights += weight;
      }
      step[bus] = kMomentum * step[bus] + push / weights;
    }
    for (std::size_t bus = 0; bus < places.size(); ++bus) places[bus] += step[bus];
  }
}

Complex centre_of(const Places& places) {
  return std::accumulate(places.begin(), places.end(), Complex()) /
         static_cast<double>(places.size());
}

/// Around the origin, with the long side level and the first supply on the left.
Places embed(Sketch& sketch) {
  Places places = radial_tree(sketch);
  if (places.size() < 2) return places;
  Springs springs = springs_to_neighbours(sketch);
  add_springs_to_pivots(sketch, springs);
  relax(springs, places);
  const Complex centre = centre_of(places);
  Complex squares;
  for (Complex& place : places) {
    place -= centre;
    squares += place * place;
  }
  Complex turn = std::polar(1.0, -std::arg(squares) / 2);
  if ((places[sketch.links(sketch.root()).front().to] * turn).real() > 0) turn = -turn;
  for (Complex& place : places) place *= turn;
  return places;
}

double scatter_of(const Places& places, const std::vector<int>& buses) {
  Places chosen;
  for (const int bus : buses) chosen.push_back(places[bus]);
  const Complex centre = centre_of(chosen);
  double sum = 0;
  for (const Complex& place : chosen) sum += std::norm(place - centre);
  return std::sqrt(sum);
}

/// Each bus first moves as the nearest known one must, and those moves then diffuse.
void bend(Sketch& sketch, const Places& known, const std::vector<int>& anchors, Places& drawn) {
  const double scale = scatter_of(known, anchors) / scatter_of(drawn, anchors);
  for (Complex& place : drawn) place *= scale;
  const std::vector<Sketch::Reached> nearest = sketch.spread(anchors);
  Places shift;
  for (const Sketch::Reached& each : nearest)
    shift.push_back(known[each.source] - drawn[each.source]);
  const double widest_gap = std::ranges::max(nearest, {}, &Sketch::Reached::distance).distance;
  const auto rounds = static_cast<int>(std::min(200.0, 20 * widest_gap * widest_gap));
  for (int round = 0; round < rounds; ++round) {
    const Places before = shift;
    for (int bus = 0; bus < sketch.buses(); ++bus) {
      Complex total;
      double neighbours = 0;
      for (const Sketch::Link& link : sketch.links(bus)) {
        if (link.to == sketch.root()) continue;
        total += before[link.to];
        ++neighbours;
      }
      if (nearest[bus].distance > 0 && neighbours > 0)
        shift[bus] = (before[bus] + total / neighbours) / 2.0;
    }
  }
  for (int bus = 0; bus < sketch.buses(); ++bus) drawn[bus] += shift[bus];
  for (const int bus : anchors) drawn[bus] = known[bus];
}

}  // namespace

Places place_buses(const Network& network, const Places& known) {
  std::vector<int> anchors;
  for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
    if (!std::isnan(known.at(bus).real())) anchors.push_back(bus);
  }
  if (anchors.size() == known.size()) return known;
  Sketch sketch(network);
  Places drawn = embed(sketch);
  if (!anchors.empty()) bend(sketch, known, anchors, drawn);
  return drawn;
}

}  // namespace reconf
