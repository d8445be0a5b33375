// Generators that hold a voltage, as a loop round a power flow that takes their Q as given.
//
// Q is a generator's reactive power, and v2 the squared voltage at its bus. Each round
//
// 1. solves the power flow, or goes half the way back to the last Q if that diverges;
// 2. corrects Q by Newton's method. The slopes of v2 against Q are those of the lossless grid,
//    times a factor that the last round measures;
// 3. once the voltages are met, fixes each generator that is beyond a limit there. As in pandapower
//    and MATPOWER, none is freed again.
//
// Each time step has its own Q and its own fixed generators.
//
// Generators that work against each other may have no solution without their limits. Then it starts
// again and stays within them, freeing any generator that its voltage pulls away from its limit.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grid/network.hpp"
#include "support/aligned.hpp"
#include "support/dense_lu.hpp"

namespace reconf {

class VoltageControl {
 public:
  /// Rows of Q and voltages have `stride` cells, of which those after `steps` repeat the last.
  explicit VoltageControl(std::size_t steps = 1, std::size_t stride = 1)
      : steps_(steps), stride_(stride) {}

  /// A regulator, at a place that the power flow numbers as it likes.
  struct Member {
    const Regulator* regulator;
    int place;
  };
  std::vector<Member> members;

  /// `slope(i, j)` is that of member i's squared voltage against member j's Q.
  template <class Slope>
  void set_slopes(Slope slope) {
    slopes_.resize(members.size() * members.size());
    for (std::size_t j = 0; j < members.size(); ++j) {
      for (std::size_t i = 0; i < members.size(); ++i)
        slopes_[i * members.size() + j] = slope(i, j);
    }
  }

  /// What feeds a place in a tree. The root's parent is negative.
  struct Link {
    int parent;
    double reactance, gain;  // as in SweepArc
  };

  /// The same where the places form a tree: two members share the reactance of their common path.
  template <class LinkOf>
  void set_slopes_in_tree(LinkOf link_of) {
    paths_.resize(std::max(paths_.size(), members.size()));
    for (std::size_t k = 0; k < members.size(); ++k) {
      paths_[k].clear();
      double gain = 1;
      for (int place = members[k].place; link_of(place).parent >= 0;) {
        const Link link = link_of(place);
        paths_[k].push_back({place, 2 * link.reactance * gain});
        gain *= link.gain;
        place = link.parent;
      }
    }
    set_slopes([&](std::size_t i, std::size_t j) { return shared_slope(i, j); });
  }

  /// `flow()` takes `q`, fills `v2`, and returns false if it diverges. Its last call was the
  /// solution, unless this returns false.
  template <class Flow>
  bool solve(Flow flow) {
    for (const bool within_limits : {false, true}) {
      start(within_limits);
      for (int round = 0; round < kMaxRounds; ++round) {
        if (flow()) {
          if (correct(round == 0)) return true;
        } else if (round == 0) {
          return false;
        } else if (!retreat()) {
          break;
        }
      }
    }
    return false;
  }

  /// The same for a single time step, and for any number of members: `v2_at(place)` reads the
  /// squared voltages that `flow()` found.
  template <class Flow, class V2At>
  bool solve_step(Flow flow, V2At v2_at) {
    if (members.empty()) return flow();
    return solve([&] {
      if (!flow()) return false;
      for (std::size_t k = 0; k < members.size(); ++k) *v2(k) = v2_at(members[k].place);
      return true;
    });
  }

  /// Sets `q_at(place)`, for each place with members, to what they feed in at that single step.
  template <class QAt>
  void sum_by_place(QAt q_at) {
    for (const Member& member : members) q_at(member.place) = 0;
    for (std::size_t k = 0; k < members.size(); ++k) q_at(members[k].place) += *q(k);
  }

  [[nodiscard]] double* q(std::size_t member) { return q_.data() + member * stride_; }
  [[nodiscard]] double* v2(std::size_t member) { return v2_.data() + member * stride_; }

 private:
  static constexpr int kMaxRounds = 80;  // five are usual, and as many for each that is fixed

  struct PathStep {
    int place;
    double slope;
  };

  /// What the last round left of a member at a time step.
  struct Before {
    double q, v2;
    bool fixed;
  };

  [[nodiscard]] double shared_slope(std::size_t i, std::size_t j) const;
  void start(bool within_limits);
  /// True if every time step is solved, and nothing was changed.
  bool correct(bool first);
  bool correct_step(std::size_t step, bool first);
  bool fix_at_limits(std::size_t step);
  void step_within_limits(std::size_t step);
  [[nodiscard]] double shortfall(std::size_t member, std::size_t step);
  /// Whether a member is at a limit, and a change of this sign would take it beyond.
  [[nodiscard]] bool is_stopped(std::size_t member, std::size_t step, double change);
  void measure_factor(std::size_t step);
  /// The change in the Q of each free member that should meet their voltages, times the factor.
  const std::vector<double>& newton_step(std::size_t step);
  /// Goes half the way back to the last Q that had a power flow. False if that does not help.
  bool retreat();
  void pad();

  std::size_t steps_, stride_, rows_ = 0;
  Aligned<double> q_, v2_;
  std::vector<double> slopes_, factors_;
  std::vector<Before> before_;  // steps x members
  std::vector<std::vector<PathStep>> paths_;
  std::vector<std::size_t> free_, factorised_;
  DenseLu<double> equations_;
  int retreats_ = 0;
  bool within_limits_ = false;
};

}  // namespace reconf
