#include "search/proof/proof.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include "search/proof/env.hpp"
#include "search/proof/growth.hpp"
#include "search/proof/partitions.hpp"
#include "search/search.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

constexpr double kMargin = 1e-6;  // relative: ten times the error of an evaluation
// Far beyond what can be proven. It bounds the depth of the recursions.
constexpr int kMostTies = 200, kMostSpareNodes = 200;
constexpr double kHighestVoltage = 100;  // pu: a limit above this is none
// Prices are good enough once their bound is short of the best point by no more than these shares:
// of the stretch's depth, or of the value.
constexpr double kEnoughOfDepth = 0.2, kEnoughOfValue = 1e-4;
constexpr int kMostRounds = 40;
constexpr std::size_t kMostFeeders = 3'000'000;  // in one stretch: about 700 MB
constexpr std::size_t kShares = 16;  // fixed, so that the result does not depend on the threads
constexpr unsigned kScorerMemory = 8;
constexpr double kShareOfPricing = 0.5;  // of the progress

/// A stretch on its way to a lower bound.
struct Priced {
  Costing costing;
  Candidates known;
  NodePrices prices, best_prices;
  std::vector<double> least;  // each head's reduced cost at `best_prices`
  double bound = -kInfinity;  // that those give
  double hope = kInfinity;    // what `prices` give among the known feeders
  bool settled = false, proven = false;

  [[nodiscard]] double constant() const { return costing.weigh(costing.trunk.constant); }
};

class Prover {
 public:
  Prover(const Model& model, const Goal& goal, Search& search, ProofBudget& budget, ThreadPool& pool)
      : grid_(model), goal_(goal), search_(search), budget_(budget), pool_(pool), growths_(pool.threads()) {}

  Obstacle run() {
    const std::vector<Stretch> stretches = find_stretches(search_.front(), goal_);
    priced_.resize(stretches.size());
    each(stretches.size(), [&](std::size_t k, Growth& growth) { priced_[k] = start(stretches[k], growth); });
    for (int round = 0; round < kMostRounds && !budget_.spent() && price_round(); ++round) {
      search_.report(kShareOfPricing * (1 - std::pow(0.8, round + 1)));
    }
    if (ENV("V",0)) fprintf(stderr,"priced %.3f w %.3f\n",fmod(now_s(),100),budget_.work()*1e-9);
    for (std::size_t k = 0; k < priced_.size() && !budget_.spent(); ++k) {
      search_.report(kShareOfPricing + (1 - kShareOfPricing) * static_cast<double>(k) / static_cast<double>(priced_.size()));
      if (!close(*priced_[k]) && !budget_.spent()) return Obstacle::kTooManyFeeders;
    }
    return budget_.spent() ? Obstacle::kBudget : Obstacle::kNone;
  }

  [[nodiscard]] double gap() const {
    double gap = 0;
    for (const std::optional<Priced>& each : priced_) {
      if (!each) return kInfinity;
      if (each->proven) continue;
      const double limit = each->costing.stretch.limit;
      if (!(each->bound > 0 && limit < kInfinity)) return kInfinity;
      gap = std::max(gap, 1 - each->bound / limit + kMargin);
    }
    return gap;
  }

 private:
  [[nodiscard]] std::size_t heads() const { return grid_.cut.heads.size(); }

  template <class Task>
  void each(std::size_t count, Task task) {
    pool_.run(count, [&](std::size_t k, int worker) {
      if (!growths_[worker]) growths_[worker] = std::make_unique<Growth>(grid_, budget_);
      if (!budget_.spent()) task(k, *growths_[worker]);
    });
    double nothing = 0;
    budget_.take_from(nothing, 0);  // a cancellation skips tasks
  }

  Priced start(const Stretch& stretch, Growth& growth) const {
    const Grid& whole = grid_.whole->grid;
    OpenEdges open = stretch.point < 0 ? search_.closest() : search_.front().points()[stretch.point].open;
    SpareParts(whole).resolve(open);
    std::vector<std::uint8_t> closed(whole.edges.size(), 1);
    for (const int edge : open) closed[edge] = 0;
    Costing costing(grid_, goal_, stretch, closed.data());
    Candidates known(heads());
    std::vector<double> marginal_costs(grid_.grid().nodes.size());
    if (stretch.point >= 0) growth.take_apart(costing, closed.data(), known, marginal_costs);
    const NodePrices prices(grid_.skeleton, std::move(marginal_costs));
    Priced priced{std::move(costing), std::move(known), prices, prices, {}};
    priced.settled = stretch.point < 0;
    return priced;
  }

  /// Finds the bounds that the present prices give, and then better prices. False if all are settled.
  bool price_round() {
    std::vector<Priced*> active;
    for (auto& each : priced_) {
      if (!each->settled) active.push_back(&*each);
    }
    std::vector<double> least(active.size() * heads(), kInfinity);
    each(least.size(), [&](std::size_t task, Growth& growth) {
      Priced& own = *active[task / heads()];
      std::vector<Candidate>& known = own.known[task % heads()];
      for (const Candidate& feeder : known) least[task] = std::min(least[task], own.prices.reduced_cost(feeder));
      for (Candidate& feeder : growth.find_least(own.costing, own.prices, static_cast<int>(task % heads()), least[task])) {
        if (std::ranges::find(known, feeder.reaches, &Candidate::reaches) == known.end()) known.push_back(std::move(feeder));
      }
    });
    each(active.size(), [&](std::size_t k, Growth& /*growth*/) {
      reprice(*active[k], std::span(least).subspan(k * heads(), heads()));
    });
    return !active.empty();
  }

  void reprice(Priced& own, std::span<const double> least) {
    double bound = own.constant() + own.prices.total();
    for (const double cost : least) bound += cost;
    if (bound > own.bound) {
      own.bound = bound;
      own.best_prices = own.prices;
      own.least.assign(least.begin(), least.end());
    }
    const Stretch& stretch = own.costing.stretch;
    const double enough = std::max(ENV("ED",kEnoughOfDepth) * (stretch.limit - stretch.best), kEnoughOfValue * stretch.best);
    double target = own.constant();
    for (const auto& feeders : own.known) target += feeders.front().cost;
    if (ENV("V",0)>1) {size_t n=0; for(auto&f:own.known)n+=f.size(); fprintf(stderr,"  pt %d depth %.3f%% target %.3f%% hope %.3f%% bound %.3f%% known %zu\n",stretch.point,100*(stretch.limit/stretch.best-1),100*(target/stretch.best-1),100*(own.hope/stretch.best-1),100*(bound/stretch.best-1),n);}
    own.settled = !std::isfinite(bound) || own.bound >= std::min(target, own.hope) - enough;
    if (own.settled) return;
    double work = 0;
    own.hope = own.constant() + own.prices.improve(own.known, target - own.constant(), enough / 4, work);
    budget_.take_from(work, 0);
  }

  /// Evaluates all that the stretch's bound does not rule out. False if that was cut short.
  bool close(Priced& own) {
    const double limit = own.costing.stretch.limit;
    const double room = limit + kMargin * (limit + std::abs(own.constant())) - own.constant() - own.best_prices.total();
    const bool bounded = std::isfinite(own.bound);
    double slack = room;
    for (const double cost : own.least) slack -= cost;
    Candidates feeders(heads());
    const std::size_t most = kMostFeeders / heads();
    const double t0=now_s();
    each(heads(), [&](std::size_t head, Growth& growth) {
      feeders[head] = growth.list(own.costing, own.best_prices, static_cast<int>(head), bounded ? own.least[head] + slack : kInfinity, most);
    });
    const auto too_many = [&](const auto& list) { return list.size() > most; };
    if (budget_.spent() || std::ranges::any_of(feeders, too_many)) return false;

    const double t1=now_s();
    const Partitions partitions(grid_.grid(), grid_.skeleton, feeders, own.best_prices, goal_.values(own.costing.trunk.constant, 0));
    std::vector<std::optional<Run>> runs(kShares);
    each(kShares, [&](std::size_t share, Growth& /*growth*/) { runs[share] = score(partitions, room, share); });
    long ev=0; for (const std::optional<Run>& run : runs) {
      if (run) search_.absorb(*run);
      if (run) ev+=run->evaluations;
    }
    if (ENV("V",0)) {size_t n=0; for(auto&f:feeders)n+=f.size(); fprintf(stderr,"pt %d depth %.3f%% gap %.3f%% heads %zu feeders %zu evals %ld list %.3f combine %.3f\n",own.costing.stretch.point,100*(limit/own.costing.stretch.best-1),100*slack/limit,heads(),n,ev,t1-t0,now_s()-t1);}
    return own.proven = !budget_.spent();
  }

  std::optional<Run> score(const Partitions& partitions, double room, std::size_t share) const {
    const Grid& whole = grid_.whole->grid;
    std::optional<Search> scorer;
    std::optional<Forest> forest;
    const auto wants = [&](Values values) {
      for (double& value : values) value -= kMargin * std::abs(value);
      return !search_.front().beats(values) && !(scorer && scorer->front().beats(values));
    };
    const auto visit = [&](const std::vector<const Candidate*>& feeders) {
      if (!scorer) {
        scorer.emplace(*grid_.whole, goal_, 0, Allowance{&pool_.control(), kInfinity, 0}, kScorerMemory);
        scorer->allow_bounds(0);
        scorer->confirm_every_restoration();
        forest.emplace(whole);
      }
      std::vector<std::uint8_t> open(whole.edges.size());
      for (const Candidate* feeder : feeders) {
        for (const auto [way, place] : feeder->reaches) {
          const std::vector<int>& arcs = grid_.skeleton.ways[way].arcs;
          if (place < std::ssize(arcs)) open[arcs[place] / 2] = 1;
        }
      }
      forest->reset(forest_for(whole, open));
      const double before = scorer->work();
      scorer->score(*forest);
      double work = scorer->work() - before + 60 * static_cast<double>(open.size());
      budget_.take_from(work, 0);
    };
    partitions.visit(room, share, kShares, {wants, visit}, budget_);
    if (!scorer) return std::nullopt;
    return scorer->finish(StopReason::kExhausted);
  }

  ProofGrid grid_;
  const Goal& goal_;
  Search& search_;
  ProofBudget& budget_;
  ThreadPool& pool_;
  std::vector<std::unique_ptr<Growth>> growths_;  // by worker
  std::vector<std::optional<Priced>> priced_;
};

}  // namespace

Obstacle obstacle_to_proof(const Model& model, const Goal& goal) {
  const Grid& grid = model.grid;
  const auto covered = [](Objective objective) {
    return objective == Objective::kLosses || objective == Objective::kEns || objective == Objective::kSaidi;
  };
  if (goal.size() > 2 || !std::ranges::all_of(goal.objectives, covered)) return Obstacle::kObjectives;
  if (grid.open_count() > kMostTies || grid.spare_nodes > kMostSpareNodes) return Obstacle::kTooLarge;
  if (model.faults.remote_spare_ties && Needs::of(goal.objectives).outage) return Obstacle::kRemoteSpareTie;
  if (std::ranges::count(goal.objectives, Objective::kLosses) == 0) return Obstacle::kNone;
  if (model.sweep.varying) return Obstacle::kVaryingPower;
  if (std::ranges::any_of(grid.edges, [](const Edge& edge) { return edge.z.real() < 0; })) {
    return Obstacle::kNegativeResistance;
  }
  const auto unlimited = [](const Node& node) { return node.source == 0 && node.v_max > kHighestVoltage; };
  return std::ranges::any_of(grid.nodes, unlimited) ? Obstacle::kNoUpperVoltage : Obstacle::kNone;
}

Proof prove(const Model& model, const Goal& goal, const std::vector<OpenEdges>& known,
            const Allowance& allowance, double most_work, ThreadPool& pool) {
  Goal unthinned = goal;
  unthinned.max_front = std::numeric_limits<std::size_t>::max();
  Search search(model, unthinned, 0, {allowance.control, kInfinity, allowance.share}, kScorerMemory);
  search.confirm_every_restoration();
  Forest forest(model.grid);
  search.score(forest);
  for (const OpenEdges& open : known) {
    if (allowance.spent()) break;
    forest.reset(open);
    search.score(forest);
  }
  search.end_iteration();
  ProofBudget budget(allowance, most_work - search.work());
  Prover prover(model, unthinned, search, budget, pool);
  const Obstacle obstacle = prover.run();
  if (ENV("V",0)) fprintf(stderr,"done w %.3f\n",budget.work()*1e-9);
  const StopReason reason = obstacle == Obstacle::kNone ? StopReason::kExhausted : allowance.spent() ? StopReason::kTimeLimit : StopReason::kWorkLimit;
  return {search.finish(reason), obstacle, prover.gap()};
}

}  // namespace reconf
