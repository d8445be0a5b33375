// NSGA-II. Each generation breeds as many children as there are parents, from binary tournaments.
// Parents and children are then sorted into ranks by dominance, and within a rank by crowding
// distance, and the fitter half survives. No configuration is evaluated twice.

#include "search/population/genetic.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "pareto/crowding.hpp"
#include "search/population/start.hpp"
#include "support/key_set.hpp"

namespace reconf {
namespace {

// Mutations of a child that was met before. A small grid runs out of new ones, so this must end.
constexpr int kMaxRetries = 10;

struct Individual {
  OpenEdges open;
  Score score;
  int rank = 0;
  double crowding = 0;

  [[nodiscard]] auto fitness() const { return std::pair(rank, -crowding); }  // lower is fitter
};

/// Deb's constrained dominance.
bool beats(const Score& a, const Score& b) {
  if (a.feasible() && b.feasible()) return dominates(a.values, b.values);
  return a.violation < b.violation;
}

class Population {
 public:
  Population(Search& search, const Genetic& options, const Start& start)
      : search_(search), options_(options), forest_(start.forest), route_(search.model().grid) {
    for (int k = 0; k < options.population && (k == 0 || !search.halted()); ++k) {
      route_.follow(forest_, forest_, start.forest.open(), loop_);
      const Score score =
          k == 0 ? start.score : random_walk(search, forest_, start.score, forest_.slots(), loop_);
      if (met_.insert(forest_.key())) members_.push_back({forest_.open(), score});
    }
    select();
  }

  void breed() {
    const std::size_t parents = members_.size();
    for (int k = 0; k < options_.population && !search_.halted(); ++k) {
      route_.follow(forest_, forest_, tournament(parents).open, loop_);
      if (search_.random().chance(options_.crossover)) cross(tournament(parents).open);
      if (search_.random().chance(options_.mutation)) mutate();
      for (int retry = 0; retry < kMaxRetries && met_.contains(forest_.key()); ++retry) mutate();
      if (met_.insert(forest_.key())) members_.push_back({forest_.open(), search_.score(forest_)});
    }
    select();
  }

 private:
  const Individual& tournament(std::size_t parents) {
    const Individual& a = members_[search_.random().below(parents)];
    const Individual& b = members_[search_.random().below(parents)];
    return b.fitness() < a.fitness() ? b : a;
  }

  /// Makes each exchange that leads towards the other parent with an even chance, so the child
  /// opens only branches that a parent opens.
  void cross(const OpenEdges& other) {
    route_.aim_at(other);
    for (int slot = 0; slot < forest_.slots(); ++slot) {
      if (!route_.closes(forest_, slot) || search_.random().chance(0.5)) continue;
      forest_.find_loop(slot, loop_);
      const int place = route_.place_in(loop_);
      if (search_.allows(forest_, loop_, place)) forest_.exchange(loop_, place);
    }
  }

  /// Moves an open point: half the time to a next switch along its loop, else to any.
  void mutate() {
    int place = search_.draw_exchange(forest_, loop_);
    if (place < 0) return;
    if (search_.random().chance(0.5)) {
      const int direction = place < loop_.tie ? -1 : 1;
      place = loop_.tie + direction;
      while (!search_.allows(forest_, loop_, place)) place += direction;
    }
    forest_.exchange(loop_, place);
  }

  /// Non-dominated sorting and crowding, then the fittest survive.
  void select() {
    // In this order nobody beats an earlier member, so one pass finds each rank.
    std::ranges::stable_sort(members_, {}, [](const Individual& each) {
      return std::tie(each.score.violation, each.score.values);
    });
    std::vector<std::vector<int>> ranks;
    for (int k = 0; k < std::ssize(members_); ++k) {
      const auto rank = std::ranges::find_if(ranks, [&](const std::vector<int>& others) {
        return std::none_of(others.rbegin(), others.rend(), [&](int other) {
          return beats(members_[other].score, members_[k].score);
        });
      });
      members_[k].rank = static_cast<int>(rank - ranks.begin());
      (rank == ranks.end() ? ranks.emplace_back() : *rank).push_back(k);
    }
    std::vector<Values> values;
    for (const std::vector<int>& rank : ranks) {
      if (!members_[rank.front()].score.feasible()) break;
      values.clear();
      for (const int k : rank) values.push_back(members_[k].score.values);
      const auto distances = crowding_distances(values, search_.goal().size());
      for (std::size_t k = 0; k < rank.size(); ++k) members_[rank[k]].crowding = distances[k];
    }
    std::ranges::stable_sort(members_, {}, &Individual::fitness);
    members_.resize(std::min<std::size_t>(members_.size(), options_.population));
  }

  Search& search_;
  const Genetic& options_;
  Forest forest_;
  Route route_;
  Loop loop_;
  KeySet met_;
  std::vector<Individual> members_;
};

}  // namespace

Run run_genetic(Search& search, const Genetic& options) {
  Population population(search, options, Start(search));
  return iterate_until(search, options.stop, [&](int) { population.breed(); });
}

}  // namespace reconf
