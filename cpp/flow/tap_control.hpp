// Tap controllers, as a loop round a power flow that takes their positions as given.
//
// The rule is pandapower's. From the operated positions, every controller whose voltage is outside
// its band takes one step, all at once, until none is left. A continuous one goes to its set point.
// Where regulators stand in series the outcome depends on that path, so it is followed. But a power
// flow for each of its rounds would be slow. So:
//
// 1. *Walk* the path on predicted voltages, from the last power flow until it ends or turns back.
// 2. Solve the power flow there, which shows the error of the prediction.
// 3. Walk again with that error spread along the way. If some round's decision then changes or is
//    too close to call, go back to that round and repeat from 2. Otherwise go on from here.
//
// A controller that turns back twice in a row hunts, and stays at the position nearer to its band.
// Each time step has its own positions.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "grid/tap.hpp"

namespace reconf {

class TapControl {
 public:
  /// A controlled edge, at places that the power flow numbers as it likes.
  struct Member {
    const TapRule* rule;
    int arc;     // in the direction of supply
    int place;   // that it feeds
    int sensor;  // the place that it watches

    /// Whether it feeds its controlled side, as it is meant to.
    [[nodiscard]] bool forward() const { return arc % 2 != rule->end; }
    [[nodiscard]] bool tapped_at_head() const { return forward() == rule->at_controlled_end; }
  };
  std::vector<Member> members;  // in rising order of place

  /// Finds the members through which each one's sensor is fed. A root's parent is negative.
  template <class ParentOf>
  void link(ParentOf parent_of) {
    lifting_.clear();
    first_lifting_.assign(1, 0);
    for (const Member& member : members) {
      for (int place = member.sensor; place >= 0; place = parent_of(place)) {
        const auto found = std::ranges::lower_bound(members, place, {}, &Member::place);
        if (found == members.end() || found->place != place) continue;
        lifting_.push_back(found - members.begin());
      }
      first_lifting_.push_back(lifting_.size());
    }
  }

  /// Whether each member is continuous, and alone decides the voltage of the place that it feeds.
  [[nodiscard]] bool all_hold_their_places() const;

  /// Puts the taps of so many time steps at their operated positions. Unless `predictable`, as with
  /// generators that hold a voltage, each round of the path gets its own power flow.
  void start(std::size_t steps, bool predictable);

  [[nodiscard]] double offset(std::size_t member, std::size_t step = 0) const {
    return taps_[step * members.size() + member].offset;
  }

  /// What a power flow at those offsets found, as squared voltages.
  struct Reading {
    double seen;   // by the controller
    double level;  // on the fed side of its ideal transformer, which a step scales
  };
  Reading& reading(std::size_t member, std::size_t step = 0) {
    return taps_[step * members.size() + member].reading;
  }

  /// Takes in the readings. False if no tap moves, so that they were those of the solution.
  bool move();

  /// For one time step: `flow()` solves it and gives the readings, or is false if it diverges.
  template <class Flow>
  bool solve_step(bool predictable, Flow flow) {
    start(1, predictable);
    while (flow()) {
      if (!move()) return true;
    }
    return false;
  }

 private:
  struct Tap {
    double offset = 0;
    Reading reading{};
    // The last point that is known to be on the path, and what was read there.
    double base = 0;
    Reading at_base{};
    double predicted = 0;  // for `seen` at `offset`
    double factor = 1;     // on its own effect, as measured
    int turns = 0;         // in a row
    int moves = 0;
    bool stays = false;
  };

  /// A member during a walk.
  struct Walker {
    double offset, seen, way;
    double change;  // of the squared voltages that it feeds
  };

  [[nodiscard]] std::span<const std::size_t> lifting(std::size_t member) const {
    return std::span(lifting_).subspan(first_lifting_[member],
                                       first_lifting_[member + 1] - first_lifting_[member]);
  }
  /// The way that a member wants to go, at an offset and a squared voltage: 1, -1 or 0.
  [[nodiscard]] double way(std::size_t member, double offset, double seen) const;
  bool move_step(std::span<Tap> taps, int& rounds);
  /// Makes the present offsets the base. True if that sends a hunting tap back.
  bool rebase(std::span<Tap> taps);
  /// Leaves the walkers after up to `most` rounds, and returns how many it took. If `checked`, it
  /// stops at a decision that the readings at the end of the last walk put in doubt.
  int walk(std::span<const Tap> taps, int most, bool checked);
  [[nodiscard]] bool in_doubt(std::size_t member, const Tap& tap, double share_of_rounds) const;
  void advance(std::size_t member, const Tap& tap, double direction);

  std::vector<std::size_t> lifting_, first_lifting_;
  std::vector<bool> continuous_;  // by member: and it acts on its own sensor
  std::vector<Tap> taps_;         // steps x members
  std::vector<int> rounds_;       // by step: from its base to its offsets
  std::vector<Walker> walkers_;
  std::vector<double> ways_;
  int most_rounds_ = 1;
};

}  // namespace reconf
