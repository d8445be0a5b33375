#include "search/proof/proof.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <list>
#include <memory>
#include <optional>
#include <utility>

#include "search/proof/partitions.hpp"
#include "search/proof/pricing.hpp"
#include "search/search.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

// Prices are improved against the feeders that differ from the cheapest known in whether they close
// so many chains. That finds nearly all that matter, in a small part of the time.
constexpr int kFewChanges = 3, kMoreChanges = 6;
// Any cheaper feeder that a listing meets widens the slack, so it goes further by this share of the
// stretch's limit. That costs less than listing again.
constexpr double kListedToSpare = 0.004;
constexpr int kMostRepricings = 3;  // after a listing has shown cheaper feeders
// A stretch with more slack than this share of its limit may take long to close. It first gets a
// bound, so that there is a gap to report if time runs out.
constexpr double kWideSlack = 0.015;
constexpr std::size_t kMostFeeders = 3'000'000;  // in one stretch: about 700 MB
constexpr std::size_t kShares = 16;  // fixed, so that the result does not depend on the threads
constexpr unsigned kScorerMemory = 8;
constexpr double kShareOfPricing = 0.2;  // of the progress

class Prover {
 public:
  Prover(const Model& model, const Goal& goal, Search& search, ProofBudget& budget, int most_rounds,
         ThreadPool& pool)
      : grid_(model),
        most_rounds_(most_rounds),
        goal_(goal),
        search_(search),
        budget_(budget),
        pool_(pool),
        growths_(pool.threads()) {}

  Obstacle run() {
    const std::vector<Stretch> stretches = find_stretches(search_.front(), goal_);
    std::vector<std::optional<Pricing>> pricings(stretches.size());
    each(stretches.size(), [&](std::size_t k, Growth& growth) {
      pricings[k].emplace(grid_, goal_, stretches[k], closed_at(stretches[k]), growth);
    });
    if (budget_.spent()) return Obstacle::kBudget;
    for (auto& pricing : pricings) {
      if (!pricing) return Obstacle::kBudget;
      open_.push_back(std::move(*pricing));
    }
    std::vector<Pricing*> all;
    for (Pricing& pricing : open_) all.push_back(&pricing);
    for (const int changes : {kFewChanges, kMoreChanges}) settle(all, changes);
    search_.report(kShareOfPricing);

    const auto width = [](const Pricing& each) {
      return each.slack() / each.costing().stretch.limit;
    };
    std::erase_if(all, [&](const Pricing* each) {
      return each->slack() == kInfinity || !(width(*each) > kWideSlack);
    });
    find_least(all, Growth::kAnyChanges);
    const double step = (1 - kShareOfPricing) / static_cast<double>(open_.size());
    while (!open_.empty() && !budget_.spent()) {
      const auto narrowest = std::ranges::min_element(open_, {}, width);
      if (const Obstacle obstacle = close(*narrowest); obstacle != Obstacle::kNone) return obstacle;
      open_.erase(narrowest);
      search_.report(1 - step * static_cast<double>(open_.size()));
    }
    return budget_.spent() ? Obstacle::kBudget : Obstacle::kNone;
  }

  /// For a proof that has not finished.
  [[nodiscard]] double gap() const {
    double gap = open_.empty() ? kInfinity : 0;
    for (const Pricing& each : open_) {
      const double limit = each.costing().stretch.limit;
      if (!(each.certified() > 0 && limit < kInfinity)) return kInfinity;
      gap = std::max(gap, 1 - each.certified() / limit + kProofMargin);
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

  /// By edge, for a stretch's best point, or else for the least violating configuration.
  [[nodiscard]] std::vector<std::uint8_t> closed_at(const Stretch& stretch) const {
    const Grid& whole = grid_.whole->grid;
    OpenEdges open =
        stretch.point < 0 ? search_.closest() : search_.front().points()[stretch.point].open;
    SpareParts(whole).resolve(open);
    std::vector<std::uint8_t> closed(whole.edges.size(), 1);
    for (const int edge : open) closed[edge] = 0;
    return closed;
  }

  void find_least(const std::vector<Pricing*>& stretches, int changes) {
    each(stretches.size() * heads(), [&](std::size_t task, Growth& growth) {
      Pricing& own = *stretches[task / heads()];
      const auto head = static_cast<int>(task % heads());
      own.learn(head,
                growth.find_least(own.costing(), own.prices(), head, own.cheapest(head), changes));
    });
    if (changes == Growth::kAnyChanges && !budget_.spent())
      std::ranges::for_each(stretches, &Pricing::certify);
  }

  /// Takes turns at finding cheaper feeders and better prices.
  void settle(std::vector<Pricing*> stretches, int changes) {
    std::erase_if(stretches, [](const Pricing* each) { return each->slack() == kInfinity; });
    for (int round = 0; round < most_rounds_ && !stretches.empty() && !budget_.spent(); ++round) {
      find_least(stretches, changes);
      std::erase_if(stretches, [](const Pricing* each) { return each->settled(); });
      each(stretches.size(), [&](std::size_t k, Growth& /*growth*/) { reprice(*stretches[k]); });
    }
  }

  void reprice(Pricing& own) {
    double work = 0;
    own.reprice(work);
    budget_.take_from(work, 0);
  }

  /// Each head's feeders that fit in the stretch's slack. Nothing if that was cut short.
  std::optional<Candidates> list(Pricing& own) {
    Candidates feeders(heads());
    const std::size_t most = kMostFeeders / heads();
    for (int tries = 0;; ++tries) {
      const double spare = kListedToSpare * own.costing().stretch.limit;
      const double slack = own.slack() + spare;
      each(heads(), [&](std::size_t k, Growth& growth) {
        const auto head = static_cast<int>(k);
        const double least = own.least(head);
        feeders[k] =
            slack < kInfinity
                ? growth.list(own.costing(), own.prices(), head, least - spare, least + slack, most)
                : growth.list(own.costing(), own.prices(), head, -kInfinity, kInfinity, most);
        own.learn(head, feeders[k]);
      });
      const auto too_many = [&](const auto& list) { return list.size() > most; };
      if (budget_.spent() || std::ranges::any_of(feeders, too_many)) return std::nullopt;
      if (slack == kInfinity) return feeders;
      own.certify();
      if (own.slack() <= slack) return feeders;
      if (tries >= kMostRepricings) continue;
      reprice(own);
      settle({&own}, kFewChanges);
    }
  }

  /// Evaluates all that the stretch's bound does not rule out.
  Obstacle close(Pricing& own) {
    const std::optional<Candidates> feeders = list(own);
    if (!feeders) return budget_.spent() ? Obstacle::kBudget : Obstacle::kTooManyFeeders;
    reprice(own);  // any prices serve to combine them
    const Partitions partitions(grid_.grid(), grid_.skeleton, *feeders, own.prices(),
                                goal_.values(own.costing().trunk.constant, 0));
    std::vector<std::optional<Run>> runs(kShares);
    each(kShares, [&](std::size_t share, Growth& /*growth*/) {
      runs[share] = score(partitions, own.room(), share);
    });
    for (const std::optional<Run>& run : runs) {
      if (run) search_.absorb(*run);
    }
    if (budget_.spent()) return Obstacle::kBudget;
    // No valid bound rules out the stretch's best point, or what has since beaten it.
    const bool met_a_point =
        std::ranges::any_of(runs, [](const auto& run) { return run && !run->front.empty(); });
    return met_a_point || own.costing().stretch.point < 0 ? Obstacle::kNone
                                                          : Obstacle::kContradiction;
  }

  [[nodiscard]] std::optional<Run> score(const Partitions& partitions, double room,
                                         std::size_t share) const {
    const Grid& whole = grid_.whole->grid;
    std::optional<Search> scorer;
    std::optional<Forest> forest;
    const auto wants = [&](Values values) {
      for (double& value : values) value -= kProofMargin * std::abs(value);
      return !search_.front().beats(values) && !(scorer && scorer->front().beats(values));
    };
    const auto visit = [&](const std::vector<const Candidate*>& feeders) {
      if (!scorer) {
        scorer.emplace(*grid_.whole, goal_, 0, Allowance{&pool_.control(), kInfinity, 0},
                       kScorerMemory);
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
  int most_rounds_;
  const Goal& goal_;
  Search& search_;
  ProofBudget& budget_;
  ThreadPool& pool_;
  std::vector<std::unique_ptr<Growth>> growths_;  // by worker
  std::list<Pricing> open_;                       // the stretches that are not proven yet
};

}  // namespace

Proof prove(const Model& model, const Goal& goal, const std::vector<OpenEdges>& known,
            const Allowance& allowance, const ProofEffort& effort, ThreadPool& pool) {
  Goal unthinned = goal;
  unthinned.max_front = std::numeric_limits<std::size_t>::max();
  Search search(model, unthinned, 0, {allowance.control, kInfinity, allowance.share},
                kScorerMemory);
  search.confirm_every_restoration();
  Forest forest(model.grid);
  search.score(forest);
  for (const OpenEdges& open : known) {
    if (allowance.spent()) break;
    forest.reset(open);
    search.score(forest);
  }
  search.end_iteration();
  ProofBudget budget(allowance, effort.most_work - search.work());
  Prover prover(model, unthinned, search, budget, effort.most_rounds, pool);
  const Obstacle obstacle = prover.run();
  const StopReason reason = obstacle == Obstacle::kNone ? StopReason::kExhausted
                            : allowance.spent()         ? StopReason::kTimeLimit
                                                        : StopReason::kWorkLimit;
  return {search.finish(reason), obstacle,
          obstacle == Obstacle::kContradiction ? kInfinity
          : obstacle == Obstacle::kNone        ? 0
                                               : prover.gap()};
}

}  // namespace reconf
