#include "pareto/dominance.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace reconf {
namespace {

/// A balanced k-d tree. Each node has the lowest values in its box, which rule out most boxes.
class DominanceTree {
 public:
  struct Entry {
    Values values;
    int index;
  };

  DominanceTree(const std::vector<Point>& points, int objectives)
      : points_(points), objectives_(objectives), lowest_(4 * (points.size() / kLeafSize + 1)) {
    entries.reserve(points.size());
    for (int k = 0; k < std::ssize(points); ++k) entries.push_back({points[k].values, k});
    build(1, 0, entries.size(), 0);
  }

  /// Whether another point dominates this one, or is the same point and preferred.
  bool beaten(const Entry& entry) {
    // Neighbours in the tree are usually beaten by the same point.
    return beats(entries[last_dominator_], entry) || search(entry, 1, 0, entries.size());
  }

  std::vector<Entry> entries;  // in the tree's order

 private:
  static constexpr std::size_t kLeafSize = 12;  // a scan of so few is quicker than another level

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the number of points
  void build(std::size_t node, std::size_t begin, std::size_t end, int axis) {
    Values& lowest = lowest_[node];
    const auto include = [&](const Values& values) {
      for (int k = 0; k < kMaxObjectives; ++k) lowest[k] = std::min(lowest[k], values[k]);
    };
    lowest.fill(kInfinity);
    if (end - begin <= kLeafSize) {
      for (std::size_t at = begin; at < end; ++at) include(entries[at].values);
      return;
    }
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(
        entries.data() + begin, entries.data() + middle, entries.data() + end,
        [&](const Entry& a, const Entry& b) { return a.values[axis] < b.values[axis]; });
    build(2 * node, begin, middle, (axis + 1) % objectives_);
    build(2 * node + 1, middle, end, (axis + 1) % objectives_);
    include(lowest_[2 * node]);
    include(lowest_[2 * node + 1]);
  }

  [[nodiscard]] bool beats(const Entry& a, const Entry& b) const {
    if (!covers(a.values, b.values)) return false;
    const auto preference = [&](const int& index) {
      return std::tie(points_[index].switching, points_[index].open, index);
    };
    return !covers(b.values, a.values) || preference(a.index) < preference(b.index);
  }

  // NOLINTNEXTLINE(misc-no-recursion): as above
  bool search(const Entry& entry, std::size_t node, std::size_t begin, std::size_t end) {
    if (!covers(lowest_[node], entry.values)) return false;
    if (end - begin > kLeafSize) {
      const std::size_t middle = (begin + end) / 2;
      return search(entry, 2 * node, begin, middle) || search(entry, 2 * node + 1, middle, end);
    }
    for (std::size_t at = begin; at < end; ++at) {
      if (!beats(entries[at], entry)) continue;
      last_dominator_ = at;
      return true;
    }
    return false;
  }

  const std::vector<Point>& points_;
  int objectives_;
  std::vector<Values> lowest_;  // by node; the children of node k are 2k and 2k + 1
  std::size_t last_dominator_ = 0;
};

}  // namespace

std::vector<Point> non_dominated(std::vector<Point> points, int objectives) {
  DominanceTree tree(points, objectives);
  std::vector<DominanceTree::Entry> kept;
  for (const auto& entry : tree.entries) {
    if (!tree.beaten(entry)) kept.push_back(entry);
  }
  std::ranges::sort(kept, {}, &DominanceTree::Entry::values);
  std::vector<Point> front;
  front.reserve(kept.size());
  for (const auto& entry : kept) front.push_back(std::move(points[entry.index]));
  return front;
}

}  // namespace reconf
