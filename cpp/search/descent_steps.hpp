// The steps that every descent by branch exchange is made of.
//
// A tie is *awake* if its loop may have changed since it was last looked at. A descent takes awake
// ties in random order, rates the exchanges of each, makes one that gains, and wakes the ties whose
// loops cross that one. A *kick* is a few random exchanges that lead out of a local optimum.

#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "grid/forest.hpp"
#include "support/random.hpp"

namespace reconf {

/// The slots that a descent has yet to look at, each once.
class AwakeTies {
 public:
  static constexpr int kAnyMoves = std::numeric_limits<int>::max();

  explicit AwakeTies(const Forest& forest) : forest_(&forest), is_awake_(forest.slots()) {}

  /// Does nothing for a tie that cannot be closed.
  void wake(int slot) {
    if (is_awake_[slot] != 0 || !forest_->can_close(slot)) return;
    is_awake_[slot] = 1;
    slots_.push_back(slot);
  }
  void wake_range(int first, int end) {
    for (int slot = first; slot < end; ++slot) wake(slot);
  }

  /// Takes ties until none is awake. `move(slot)` may wake more, and returns true if it made an
  /// exchange. Its calls end after `max_moves` of those, as rough rankings can lead in circles.
  template <class Move>
  void descend(Random& random, int max_moves, Move move) {
    while (!slots_.empty()) {
      std::swap(slots_[random.below(slots_.size())], slots_.back());
      const int slot = slots_.back();
      slots_.pop_back();
      is_awake_[slot] = 0;
      if (max_moves > 0 && move(slot)) --max_moves;
    }
  }

 private:
  const Forest* forest_;
  std::vector<int> slots_;
  std::vector<std::uint8_t> is_awake_;
};

/// The number of random exchanges in a kick.
struct KickSize {
  /// First from one to this many, each as likely.
  int max_first = 4;
  /// Then one more, again and again, with this chance.
  double chance_of_more = 0.3;

  [[nodiscard]] int draw(Random& random) const {
    int count = 1 + random.below(max_first);
    while (random.chance(chance_of_more)) ++count;
    return count;
  }
};

/// An exchange's cost, and its place in the loop.
using RatedPlace = std::pair<double, int>;

/// Lists a loop's exchanges, the cheapest first. `rate(place)` gives the cost of each that can be
/// made, or nothing to leave it out.
template <class Rate>
void list_exchanges(const Forest& forest, const Loop& loop, std::vector<RatedPlace>& list,
                    Rate rate) {
  list.clear();
  for (int place = 0; place < loop.size(); ++place) {
    if (!forest.can_open(loop, place)) continue;
    if (const std::optional<double> cost = rate(place)) list.emplace_back(*cost, place);
  }
  std::ranges::sort(list);
}

/// The first of that list. Its place is -1 if there is none with a cost below infinity.
template <class Rate>
RatedPlace best_exchange(const Forest& forest, const Loop& loop, Rate rate) {
  RatedPlace best{kInfinity, -1};
  for (int place = 0; place < loop.size(); ++place) {
    if (!forest.can_open(loop, place)) continue;
    if (const std::optional<double> cost = rate(place)) best = std::min(best, {*cost, place});
  }
  return best;
}

}  // namespace reconf
