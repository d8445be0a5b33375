// What an exchange changes in the outage that limits on back-feed add, as a search learns it.
//
// The rankings know nothing of those limits. So each edge gets a *level*, and moving an open point
// is taken to change that outage by the difference between the levels of its two edges. Each
// evaluated exchange corrects the level of the edge that it opens.

#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "search/search.hpp"

namespace reconf {

class AddedOutage {
 public:
  static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

  explicit AddedOutage(const Search& search)
      : levels_(search.goal().within_limits ? search.model().grid.edges.size() : 0, kUnknown) {}

  /// What limits add to the first objective that they add to.
  static double of(const Score& score) {
    for (const double added : score.added) {
      if (added > 0) return added;
    }
    return 0;
  }

  [[nodiscard]] std::optional<double> change(int closed, int opened) const {
    const double difference = levels_.empty() ? kUnknown : levels_[opened] - levels_[closed];
    return std::isnan(difference) ? std::nullopt : std::optional(difference);
  }

  /// `before` is what limits added before the exchange, or unknown.
  void learn(double before, int closed, int opened, const Score& score) {
    constexpr double kRate = 0.5;
    const double change = of(score) - before;
    if (levels_.empty() || std::isnan(change) || !score.feasible()) return;
    if (score.bounded && change <= 0) return;
    double& level = levels_[opened];
    if (std::isnan(levels_[closed])) levels_[closed] = std::isnan(level) ? 0 : level - change;
    const double seen = levels_[closed] + change;
    if (std::isnan(level)) level = seen;
    if (!score.bounded || seen > level) level += kRate * (seen - level);
  }

 private:
  std::vector<double> levels_;
};

}  // namespace reconf
