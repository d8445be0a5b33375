// What remote-controlled ties save, as evaluate/remote_backfeed.hpp defines it.
//
// A *section* is a stretch of feeder between remote-controlled devices. Each subtree keeps the set
// of remote ties that have exactly one end in it. After a fault in a section, a section just beyond
// it is restored if their sets share a tie, or if it shares one with a sibling that is restored. An
// exchange changes that only for the sections that the loop passes through.
//
// The ranking is exact but for fuses on the loop or above a section, ties through spare parts, and
// ties that share a bit of the set, which takes more than 64 ties.

#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "search/ranking/span_term.hpp"

namespace reconf {

struct BackfeedSums {
  double hours = 0;  // between remote and manual switching, of faults in its top section
  double served = 0;
  std::uint64_t ties = 0;

  BackfeedSums operator+(const BackfeedSums& b) const {
    return {hours + b.hours, served + b.served, ties ^ b.ties};
  }
  BackfeedSums operator-(const BackfeedSums& b) const {
    return {hours - b.hours, served - b.served, ties ^ b.ties};
  }
};

struct BackfeedArc {
  double at_tail, at_head, hours;
  BackfeedSums hanging;
  bool remote_at_tail, remote_at_head, closes_remotely;

  [[nodiscard]] bool remote() const { return remote_at_tail || remote_at_head; }
  [[nodiscard]] BackfeedSums lift(BackfeedSums beyond) const {
    beyond.hours = (beyond.hours * at_head + hours) * at_tail;
    return beyond;
  }
};

class BackfeedTerm : public SubtreeSums<BackfeedArc, BackfeedSums> {
 public:
  BackfeedTerm(const Model& model, Counted counted);

  /// A tie is known by its slot. Call this before `reset` or `exchange` meets it.
  void put_in_slot(int edge, int slot);

  /// Adds the term's change to `changes[place]` for each place of the loop.
  void rank(const Forest& forest, const Loop& loop, Outage* changes);

 private:
  /// One of the two chains that an open point makes of the loop.
  struct Chain {
    double saved;         // for faults beyond its first section
    double first_hours;   // of the faults in that section
    int first_sides_end;  // in `sides_`: where those that hang from that section end
    BackfeedSums second;  // all beyond that section
    std::uint64_t ties;
  };

  /// Where a section starts on a chain.
  struct Section {
    BackfeedSums before;  // the sums of the chain up to it
    int side;             // in `sides_`
  };
  /// As long as a chain passes no more ties, what it saves is linear in all that it serves.
  struct Saving {
    double fixed, per_served;
  };
  using Savings = std::array<Saving, 2>;  // if it ends at a manual tie, and at a remote one

  /// Adds the sections with ties that lie just beyond a node's own, and off the loop, to `sides_`.
  void find_sides(const Forest& forest, int node, int skipped, int also_skipped);
  /// The same for the whole section that holds an end of the loop. Returns that section's sums.
  BackfeedSums find_top(const Forest& forest, int node, int skipped, int also_skipped);
  /// Prices every chain from the loop's first node (end 0) or its last.
  void walk(const Loop& loop, int end);
  /// Adds what is saved after faults in a section, on a chain that has these ties beside its last.
  void price(const Section& own, const Section& next, std::uint64_t chain_ties,
             Savings& savings) const;
  [[nodiscard]] std::span<const BackfeedSums> sides_between(int a, int b) const {
    return {sides_.data() + std::min(a, b), sides_.data() + std::max(a, b)};
  }

  double Outage::* objective_;
  std::vector<BackfeedSums> sides_;
  std::vector<int> sides_from_, waiting_;
  std::array<std::vector<Chain>, 2> chains_;  // by end and place
  std::vector<Section> sections_;
};

}  // namespace reconf
