#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "grid/network.hpp"

namespace reconf {

/// A network as a graph with the length that each link should have on the page. A last vertex, the
/// root, joins the supplies, so that everything is connected.
class Sketch {
 public:
  struct Link {
    int to, length;
    bool closed;
  };
  struct Reached {
    int vertex, distance, source;
  };

  explicit Sketch(const Network& network);

  [[nodiscard]] int buses() const { return static_cast<int>(links_.size()) - 1; }
  [[nodiscard]] int root() const { return buses(); }
  [[nodiscard]] std::span<const Link> links(int vertex) const { return links_[vertex]; }

  /// Up to `most` vertices that are nearest to any of the sources, in that order.
  std::vector<Reached> nearest(std::span<const int> sources, std::size_t most);

  /// For each bus, its distance from the nearest source, and that source.
  std::vector<Reached> spread(std::span<const int> sources);

 private:
  void link(int from, int to, int length, bool closed);

  std::vector<std::vector<Link>> links_;
  std::vector<bool> reached_;  // all false between calls
};

}  // namespace reconf
