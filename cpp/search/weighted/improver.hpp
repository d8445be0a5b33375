// Lowers one weighted sum of the objectives. Every change that is kept has been evaluated.
//
// It takes the same steps as local/descent.hpp (descent_steps.hpp). That one moves on estimates,
// accepts setbacks, and evaluates whole configurations for the front. This one evaluates only the
// feeders that a trial touches, and takes back every trial that does not gain.

#pragma once

#include <functional>
#include <vector>

#include "search/descent_steps.hpp"
#include "search/weighted/difference.hpp"
#include "search/weighted/params.hpp"
#include "support/random.hpp"

namespace reconf {

/// One thread's tools. After `start`, what they do depends on that call's arguments alone.
class Improver {
 public:
  Improver(const Model& model, const Goal& goal, const LossModel& losses,
           const std::shared_ptr<FeederMemory>& memory, const ImproverParams& params);

  /// The weighted sum should be about 1. Each tool returns early once `allowance` is spent.
  void start(const OpenEdges& open, const Sums& weights, std::uint64_t seed,
             const Allowance& allowance);

  /// Makes single exchanges until none gains. It evaluates those that would gain if the ranking of
  /// their losses were wrong by `error` times its scale of error.
  void descend(double error);

  /// The exchange of a tie that gains the most by evaluation, of some at each distance from the
  /// tie. With limits on back-feed, that may be one which the rankings take for a loss.
  struct Probe {
    int place = -1;  // none gains
    double change = 0;
    int switching = 0;
  };
  Probe probe(int slot, int most_switching);
  /// Makes it. False if it does not gain after all.
  bool make(int slot, const Probe& probe);

  /// Takes over each group of another configuration's exchanges that gains. Single exchanges are
  /// left to a descent.
  void adopt_from(const OpenEdges& other);

  /// So many times: a few random exchanges in loops that cross each other, then a descent on the
  /// rankings of those loops, kept if the whole of it gains.
  void kick(int times);

  /// Makes each group of exchanges towards another configuration that keeps the limits.
  void walk_to(const OpenEdges& target);

  /// Makes exchanges that each go a small part of the way of a change, at the least cost, calls
  /// `visit` after each, and then takes them all back. `way` measures that part, of which each
  /// exchange goes at most `step`.
  void approach(const Sums& way, double step, const std::function<void()>& visit);

  void set_weights(const Sums& weights) { weights_ = weights; }

  /// Called after each change that is kept.
  std::function<void()> on_change;

  void on_restored(std::function<void()> call) { scored_.on_restored = std::move(call); }
  std::pair<double, std::int64_t> take_spent() { return scored_.take_spent(); }
  [[nodiscard]] const ScoredForest& scored() const { return scored_; }

 private:
  [[nodiscard]] bool halted() const { return allowance_.spent(); }
  void find_crossing_loops();
  void end_trial(bool keep);
  [[nodiscard]] RatedPlace cheapest_step(const Loop& loop, const Sums& way, double step) const;
  void wake_crossing(int slot);
  /// Ends the trial. True if it was feasible, gained, and was kept.
  bool keep_if_better();
  /// The same, but it evaluates only a trial that would gain if the ranking of its losses were
  /// wrong by `error` times its scale.
  void keep_if_promising(double error);
  bool try_exchanges(int slot, double error);
  /// A place at which to kick the loop last ranked, or -1.
  int draw_kick(const Loop& loop);
  void make_random_exchanges(int slot);
  /// False if it stopped early, at a gain by a tie that a limit had blocked: the kick may have made
  /// room for that, and the rankings, which know no limits, would take the room back.
  bool descend_on_rankings();

  ImproverParams params_;
  bool within_limits_;
  ScoredForest scored_;
  const Forest& forest_;
  Difference difference_;
  Sums weights_;
  Random random_{0};
  Allowance allowance_{};
  // By slot, as they were when last found: the slots whose loops share an edge with its own.
  std::vector<std::vector<int>> crossing_;
  AwakeTies awake_;  // empty between calls
  std::vector<int> to_kick_, places_;
  std::vector<std::uint8_t> blocked_;  // by slot: an exchange has broken a limit since `start`
  std::vector<RatedPlace> gains_;
  bool crossing_known_ = false;
  std::vector<std::uint8_t> is_junction_;  // by node
  Loop loop_;
};

}  // namespace reconf
