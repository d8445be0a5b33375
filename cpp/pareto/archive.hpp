#pragma once

#include <cstddef>
#include <vector>

#include "pareto/point.hpp"

namespace reconf {

/// The non-dominated points seen so far, sorted by the first objective.
///
/// Of configurations that are the same point it keeps the one with the fewest switching
/// operations, then the one with the lowest open edges, whatever the order they came in.
/// Queries take logarithmic time with one or two objectives, and linear time with more.
class Archive {
 public:
  explicit Archive(int objectives) : objectives_(objectives) {}

  /// Whether some point dominates these values.
  [[nodiscard]] bool beats(const Values& values) const;

  /// Whether some point is within the relative `slack` of covering these values.
  [[nodiscard]] bool nearly_covers(Values values, double slack) const;

  /// True if the configuration was taken in. `open` need not be sorted.
  bool offer(const Values& values, int switching, const OpenEdges& open, int iteration = 0);
  void merge(const Archive& other);

  /// The same points, with `numbers[edge]` for each open edge.
  [[nodiscard]] Archive renumbered(const std::vector<int>& numbers) const;

  /// Offers many points at once, whose open edges are sorted. Far quicker than one by one.
  void offer_all(std::vector<Point> points);

  /// Drops the most crowded points, never an extreme, until `size` are left.
  void thin(std::size_t size);

  /// How far values lie behind the front, in units of `scale`: the least by which all of them must
  /// fall to escape every point. Negative if they would enter. `nearest` is the deciding point.
  struct Gap {
    double distance;
    std::size_t nearest;
  };
  [[nodiscard]] Gap gap(const Values& values, const Values& per_scale) const;

  [[nodiscard]] int objectives() const { return objectives_; }
  [[nodiscard]] bool empty() const { return points_.empty(); }
  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] const std::vector<Values>& values() const { return values_; }
  [[nodiscard]] bool thinned() const { return thinned_; }
  void mark_thinned() { thinned_ = true; }

 private:
  /// Whether `test` holds for one of the points that cover these values.
  template <class Test>
  bool any_covering(const Values& values, Test test) const;

  int objectives_;
  std::vector<Values> values_;  // those of the points again, packed for searching
  std::vector<Point> points_;
  bool thinned_ = false;
};

}  // namespace reconf
