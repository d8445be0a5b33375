// A set of feeders from one head, given by what each chain may still do.

#pragma once

#include <cstdint>
#include <vector>

#include "search/proof/skeleton.hpp"

namespace reconf {

/// What a chain may do if a feeder gets to one of its ends.
struct Choice {
  int first, last;  // places on its first way at which it may be open; none if `first` is greater
  bool may_close;
  // Guesses, at which bounds are closest: its best place, and the nodes that it feeds beyond its
  // end.
  double aim, beyond = 0;

  [[nodiscard]] bool may_open() const { return first <= last; }
};

/// By chain.
using Choices = std::vector<Choice>;

Choices all_choices(const Skeleton& skeleton);
/// Those that leave only this configuration. `closed` is by edge.
Choices choices_of(const Skeleton& skeleton, const std::uint8_t* closed);

/// Moves a choice's ends inwards to places that have a switch.
void settle_on_switches(const Skeleton::Way& way, Choice& choice);

/// What all feeders of a set have in common, in terms of junctions.
class Outline {
 public:
  Outline(const Grid& grid, const Skeleton& skeleton);

  /// Follows the closed chains from a root, and keeps others from making loops with them. False if
  /// the set is empty, or would leave a junction that nothing can feed.
  bool trace(int root, Choices& choices);

  /// Each after the way to its first junction.
  [[nodiscard]] const std::vector<int>& closed_ways() const { return closed_; }
  /// The other ways that leave the junctions reached.
  [[nodiscard]] const std::vector<int>& border() const { return border_; }
  /// The way that feeds a junction that is reached; -1 for the root.
  [[nodiscard]] int feeding(int junction) const { return feeding_[junction]; }
  /// Whether a junction is neither reached nor a root.
  [[nodiscard]] bool is_free(int junction) const { return region_of_[junction] != kTaken; }
  /// The free junctions to which one is connected by chains that can close, itself included.
  [[nodiscard]] std::span<const int> region(int junction) const {
    const int region = region_of_[junction];
    return {free_.data() + region_start_[region], free_.data() + region_start_[region + 1]};
  }

 private:
  static constexpr int kTaken = -1, kUnseen = -2;
  bool find_regions(const Choices& choices);

  const Grid* grid_;
  const Skeleton* skeleton_;
  std::vector<int> closed_, border_, reached_;
  std::vector<int> feeding_, region_of_;  // by node
  std::vector<int> free_, region_start_;
};

}  // namespace reconf
