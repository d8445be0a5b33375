#include "support/graph.hpp"

#include <algorithm>
#include <numeric>

namespace reconf {

Graph::Graph(std::size_t vertices, const std::vector<Link>& links)
    : first_(vertices + 1), arcs_(2 * links.size()) {
  tail_.reserve(arcs_.size());
  for (const Link& link : links) tail_.insert(tail_.end(), link.begin(), link.end());
  for (const int vertex : tail_) ++first_[vertex + 1];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  std::vector<int> next = first_;
  for (int arc = 0; arc < std::ssize(tail_); ++arc) arcs_[next[tail_[arc]]++] = arc;
}

DepthFirst::DepthFirst(const Graph& graph)
    : rank(graph.size(), -1), parent_arc(graph.size(), -1), low(graph.size()) {
  std::vector<std::size_t> tried(graph.size());
  const auto enter = [&](int vertex) {
    low[vertex] = rank[vertex] = static_cast<int>(order.size());
    order.push_back(vertex);
    return vertex;
  };
  for (int start = 0; start < graph.size(); ++start) {
    if (rank[start] >= 0) continue;
    for (int at = enter(start);;) {
      const auto arcs = graph.arcs_from(at);
      if (tried[at] == arcs.size()) {
        if (at == start) break;
        const int parent = graph.tail(parent_arc[at]);
        low[parent] = std::min(low[parent], low[at]);
        at = parent;
        continue;
      }
      const int arc = arcs[tried[at]++];
      const int next = graph.head(arc);
      if (rank[next] < 0) {
        parent_arc[next] = arc;
        at = enter(next);
      } else if ((arc ^ 1) != parent_arc[at]) {
        low[at] = std::min(low[at], rank[next]);
      }
    }
  }
}

std::vector<bool> mark_bridges(std::size_t vertices, const std::vector<Graph::Link>& links) {
  const Graph graph(vertices, links);
  const DepthFirst tree(graph);
  std::vector<bool> bridge(links.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    const int arc = tree.parent_arc[vertex];
    if (arc >= 0 && tree.low[vertex] == tree.rank[vertex]) bridge[arc / 2] = true;
  }
  return bridge;
}

std::vector<int> find_cycle(const Graph& graph) {
  const DepthFirst tree(graph);
  for (const int vertex : tree.order) {
    for (const int arc : graph.arcs_from(vertex)) {
      const int top = graph.head(arc);
      if (tree.rank[top] > tree.rank[vertex] || (arc ^ 1) == tree.parent_arc[vertex]) continue;
      std::vector<int> links{arc / 2};
      for (int at = vertex; at != top; at = graph.tail(tree.parent_arc[at])) {
        links.push_back(tree.parent_arc[at] / 2);
      }
      std::ranges::reverse(links);
      return links;
    }
  }
  return {};
}

}  // namespace reconf
