#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace reconf {

/// An undirected multigraph. Link `k` has the arcs `2k`, from its first vertex to its second, and
/// `2k + 1`, back.
class Graph {
 public:
  using Link = std::array<int, 2>;

  Graph() = default;
  Graph(std::size_t vertices, const std::vector<Link>& links);

  [[nodiscard]] int size() const { return static_cast<int>(first_.size()) - 1; }
  [[nodiscard]] int head(int arc) const { return tail_[arc ^ 1]; }
  [[nodiscard]] int tail(int arc) const { return tail_[arc]; }

  /// The arcs that leave a vertex, in the order of their links.
  [[nodiscard]] std::span<const int> arcs_from(int vertex) const {
    return {arcs_.data() + first_[vertex], arcs_.data() + first_[vertex + 1]};
  }

 private:
  std::vector<int> first_, arcs_, tail_;
};

/// A depth-first forest with low points, which show the bridges and cut vertices.
/// Trees start at vertex 0, then at each vertex not yet reached. Needs no recursion.
struct DepthFirst {
  explicit DepthFirst(const Graph& graph);

  std::vector<int> order;       // vertices in preorder
  std::vector<int> rank;        // each vertex's place in `order`
  std::vector<int> parent_arc;  // -1 at the start of a tree
  std::vector<int> low;         // lowest rank that a subtree reaches other than by its parent arc
};

/// By link: whether it lies on no cycle.
std::vector<bool> mark_bridges(std::size_t vertices, const std::vector<Graph::Link>& links);

/// The links of one cycle in order round it, or none.
std::vector<int> find_cycle(const Graph& graph);

}  // namespace reconf
