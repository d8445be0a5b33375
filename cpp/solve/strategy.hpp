// What to search next: the choice of a method, and the stages from a request to its front.
//
//   auto    enumerates if that is quick. Otherwise it is local search, and then a brief try at the
//           proof if the grid is small enough for that to stand a chance.
//   exact   is local search, and then the proof by bounds. If enumeration fits in the time, the
//           bounds get only as much work as that would take, and enumeration follows them.
//
// Seconds of work are nominal: they count evaluations, and are the same on every machine.

#pragma once

#include <optional>
#include <vector>

#include "search/proof/obstacle.hpp"
#include "solve/long_period.hpp"

namespace reconf {

struct StrategyParams {
  double quick_enumeration_s = 0.3;    // up to which "auto" enumerates
  double quick_proof_s = 0.008;        // about a tenth of the shortest local search
  double most_for_quick_proof = 1e10;  // configurations; beyond, that work is never enough
  double most_for_quick_proof_within_limits = 1e8;  // which the bounds know nothing of
  double least_proof_s = 0.05;          // that bounds get where enumeration would take even less
  double longest_enumeration_s = 3600;  // so that no limit at all does not start one of years
  double reference_proof_s = 2, reference_enumeration_s = 20;  // for a front to compare runs with
  int local_seeds = 2, population_seeds = 8;
  LongPeriodParams long_period;
};

/// Enumeration; or local search, and then the proof for this much work.
struct MethodChoice {
  bool enumerate = false;
  double proof_work_s = 0;
};

/// What "auto" stands for.
MethodChoice choose_method(const SearchSpace& space, double time_limit_s,
                           const StrategyParams& params = {});

/// What to try, in this order, for a complete front to measure other methods against.
std::vector<MethodChoice> ways_to_complete(const SearchSpace& space,
                                           const StrategyParams& params = {});

int default_seeds(const SearchSpace& space, const Method& method,
                  const StrategyParams& params = {});

/// What came of trying to prove a front complete.
struct ProofAttempt {
  std::optional<Record> record;  // none if it did not start
  Obstacle obstacle = Obstacle::kNone;
  std::optional<double> gap;         // as in `Proof`
  bool contradicted = false;         // the bounds ruled out a known point, whatever followed
  bool enumeration_ran_out = false;  // of time, where bounds do not apply
};

/// Completes the `known` front, within a time and an amount of work.
ProofAttempt prove_by_bounds(const SearchSpace& space, const Points& known, double limit_s,
                             double work_s, const Stage& stage);

struct Found {
  Searched searched;
  /// The front, with the least violating configuration and the gravest reason to stop. None if
  /// Ctrl-C came before any seed had run.
  std::optional<Record> whole;
  std::optional<ProofAttempt> proof;
  bool interrupted = false;

  [[nodiscard]] bool proven() const { return proof && proof->obstacle == Obstacle::kNone; }
};

/// Runs the request's method. With `proof_work_s`, it then tries the proof for that long.
Found find_front(const SearchSpace& space, const Request& request, double proof_work_s,
                 ThreadPool& pool, const StrategyParams& params = {});

/// The method "exact", as one run with the request's first seed. The proof gets `limit_s`.
Found find_exactly(const SearchSpace& space, Request request, double limit_s, ThreadPool& pool,
                   const StrategyParams& params = {});

}  // namespace reconf
