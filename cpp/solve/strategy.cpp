#include "solve/strategy.hpp"

#include <algorithm>
#include <utility>

#include "search/proof/proof.hpp"

namespace reconf {
namespace {

/// Adds the request's known configuration to a front, unless the goal rules it out.
void include_known(const SearchSpace& space, const OpenBranches& known, Record& record) {
  ThreadPool one(1);
  const Evaluated found = space.evaluate({&known, 1}, one);
  const bool too_far = space.network().switching(known) > space.goal().max_switching;
  if (found.violations[0] != 0 || too_far) return;
  const Points point{space.goal().size(), {values_in(found, 0)}, {known}};
  record.front = space.front_of(std::array{record.front, point});
  record.violation = 0;
}

Found run_method(const SearchSpace& space, const Request& request, const Stage& stage,
                 const StrategyParams& params) {
  Found found;
  if (request.sample && !std::holds_alternative<Exhaustive>(request.method)) {
    found.searched = search_long_period(space, request, *request.sample, stage, params.long_period);
  } else {
    found.searched.records = run_round(space, request, std::nullopt, request.time_limit_s, stage);
  }
  found.interrupted = stage.cancelled();
  std::vector<Record>& records = found.searched.records;
  if (records.empty()) return found;
  if (request.known) include_known(space, *request.known, records.front());
  found.whole = space.joined(records);
  for (const Record& record : records) found.whole->stop = std::max(found.whole->stop, record.stop);
  return found;
}

/// A proof's record decides the front, which then owes nothing to a sample of time steps.
void take_proof(const SearchSpace& space, ProofAttempt attempt, const Stage& stage, Found& found) {
  found.proof = std::move(attempt);
  found.interrupted = stage.cancelled();
  if (!found.proven() || !found.proof->record || !found.whole) return;
  const Record& proof = *found.proof->record;
  found.whole = space.joined(std::array{proof, *found.whole});
  found.whole->front = space.front_of({&proof.front, 1});
  found.searched = {std::move(found.searched.records), {}, 0};
}

/// Tries bounds for as long as enumeration would take, and then that, if there is time for it.
ProofAttempt prove_or_enumerate(const SearchSpace& space, const Points& known, double limit_s,
                                const Stage& stage, const StrategyParams& params) {
  const double deadline_s = now_s() + limit_s;
  const double enumeration_s = enumeration_size(space.model(), space.goal()).seconds;
  if (enumeration_s > std::min(limit_s, params.longest_enumeration_s)) {
    return prove_by_bounds(space, known, limit_s, kInfinity, stage);
  }
  const double work_s = std::max(enumeration_s, params.least_proof_s);
  ProofAttempt attempt = prove_by_bounds(space, known, limit_s, work_s, stage.within(0, 0.5));
  if (attempt.obstacle == Obstacle::kNone || stage.cancelled()) return attempt;

  const Request enumeration{.method = Exhaustive{}, .seeds = {0}};
  const double left_s = std::max(deadline_s - now_s(), 0.0);
  Record record = run_round(space, enumeration, std::nullopt, left_s, stage.within(0.5, 1)).front();
  if (record.stop == StopReason::kExhausted) {
    attempt.obstacle = Obstacle::kNone;
  } else if (attempt.record) {
    attempt.obstacle = Obstacle::kBudget;
    record = space.joined(std::array{record, *attempt.record});
  } else {
    attempt.enumeration_ran_out = true;
  }
  attempt.record = std::move(record);
  return attempt;
}

}  // namespace

MethodChoice choose_method(const SearchSpace& space, double time_limit_s,
                           const StrategyParams& params) {
  const Enumeration size = enumeration_size(space.model(), space.goal());
  if (size.seconds <= std::min(params.quick_enumeration_s, time_limit_s)) return {true};
  const double most = space.goal().within_limits ? params.most_for_quick_proof_within_limits
                                                 : params.most_for_quick_proof;
  const bool may_prove = time_limit_s == kInfinity && size.configurations < most;
  return {false, may_prove ? params.quick_proof_s : 0};
}

std::vector<MethodChoice> ways_to_complete(const SearchSpace& space, const StrategyParams& params) {
  const double enumeration_s = enumeration_size(space.model(), space.goal()).seconds;
  std::vector<MethodChoice> ways;
  if (enumeration_s > params.reference_proof_s &&
      obstacle_to_proof(space.model(), space.goal()) == Obstacle::kNone) {
    ways.push_back({false, params.reference_proof_s});
  }
  if (enumeration_s <= params.reference_enumeration_s) ways.push_back({true});
  return ways;
}

int default_seeds(const SearchSpace& space, const Method& method, const StrategyParams& params) {
  if (std::holds_alternative<Exhaustive>(method)) return 1;
  if (!std::holds_alternative<LocalSearch>(method)) return params.population_seeds;
  // One seed of those keeps the threads busy.
  return space.goal().within_limits || is_large(space.model().grid, space.goal())
             ? 1
             : params.local_seeds;
}

ProofAttempt prove_by_bounds(const SearchSpace& space, const Points& known, double limit_s,
                             double work_s, const Stage& stage) {
  ProofAttempt attempt;
  attempt.obstacle = obstacle_to_proof(space.model(), space.goal());
  if (attempt.obstacle != Obstacle::kNone) return attempt;
  std::vector<OpenEdges> forests;
  forests.reserve(known.opened.size());
  for (const OpenBranches& open : known.opened) forests.push_back(space.forest(open));
  stage.report(0);
  const Allowance allowance{&stage.control(), now_s() + limit_s, stage.to - stage.from};
  stage.watch([&] {
    const Proof proof =
        prove(space.model(), space.goal(), forests, allowance, {1e9 * work_s}, *stage.pool);
    attempt.record = space.record(0, proof.run);
    attempt.obstacle = proof.obstacle;
    attempt.contradicted = proof.obstacle == Obstacle::kContradiction;
    if (proof.gap < 1) attempt.gap = proof.gap;
  });
  return attempt;
}

Found find_front(const SearchSpace& space, const Request& request, double proof_work_s,
                 ThreadPool& pool, const StrategyParams& params) {
  const Stage all{&pool};
  const double searching = proof_work_s > 0 ? 0.9 : 1;
  Found found = run_method(space, request, all.within(0, searching), params);
  if (proof_work_s <= 0 || found.interrupted || !found.whole) return found;
  ProofAttempt attempt =
      prove_by_bounds(space, found.whole->front, kInfinity, proof_work_s, all.within(searching, 1));
  attempt.gap.reset();  // what an unfinished proof has found depends on the threads
  take_proof(space, std::move(attempt), all, found);
  return found;
}

Found find_exactly(const SearchSpace& space, Request request, double limit_s, ThreadPool& pool,
                   const StrategyParams& params) {
  const Stage all{&pool};
  const double deadline_s = now_s() + request.time_limit_s;
  const std::uint64_t seed = request.seeds.at(0);
  request.method = LocalSearch{};
  request.elsewhere = nullptr;
  request.seeds.resize(default_seeds(space, request.method, params));
  for (std::size_t k = 0; k < request.seeds.size(); ++k) request.seeds[k] = seed ^ k;
  Found found = run_method(space, request, all.within(0, 0.1), params);
  if (found.interrupted || !found.whole) return found;

  limit_s = std::min(limit_s, std::max(deadline_s - now_s(), 0.0));
  ProofAttempt attempt =
      prove_or_enumerate(space, found.whole->front, limit_s, all.within(0.1, 1), params);
  if (attempt.obstacle != Obstacle::kNone) {
    std::vector<Record>& records = found.searched.records;
    if (attempt.record) records.insert(records.begin(), *attempt.record);
    found.whole = space.joined(records);
  }
  if (attempt.obstacle == Obstacle::kNone || found.whole->front.thinned) attempt.gap.reset();
  take_proof(space, std::move(attempt), all, found);
  found.whole->seed = seed;
  found.searched.records = {*found.whole};
  return found;
}

}  // namespace reconf
