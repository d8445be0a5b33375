// The particle swarm. A particle is a radial configuration with a velocity for each branch, and
// remembers its *local best*. In each iteration it
//
// 1. gains velocity on the branches that are open in itself, its local best or a random leader;
// 2. closes a tie, drawn in proportion to velocity, and opens another branch of that loop;
// 3. keeps the exchange unless it breaks limits or, with ranked selection, TOPSIS prefers the
//    configuration before it;
// 4. updates its local best.
//
// Equations are those of Mazza, Chicco, Russo and Virjoghe (2016); docs/paper.md lists them.

#include "search/population/mobpso.hpp"

#include <algorithm>
#include <vector>

#include "pareto/topsis.hpp"
#include "search/population/leaders.hpp"
#include "search/population/start.hpp"

namespace reconf {
namespace {

// Exchanges between the start and a new particle. Most random ones do harm, so on a large grid
// more would only put the whole swarm far behind the front.
constexpr int kMaxFirstExchanges = 5;

constexpr double kMinVelocity = 1e-200;  // further decay gives subnormal numbers, which are slow

struct Particle {
  Forest forest;
  Score score;
  std::vector<double> velocity;
  OpenEdges best;  // the local best
  Score best_score;
};

/// Equations 14 to 17: a leader pulls only if it is better in some objective.
bool lags(const Values& particle, const Values& leader) {
  return !covers(particle, leader);
}

class Swarm {
 public:
  Swarm(Search& search, const Mobpso& options)
      : search_(search),
        options_(options),
        leaders_(options.leaders, options.prune_by_crowding),
        pulled_(search.model().grid.edges.size()) {
    const Start start(search);
    for (int k = 0; k < options.particles && !search.halted(); ++k) {
      Forest forest = start.forest;
      const Score score = random_walk(search, forest, start.score, kMaxFirstExchanges, loop_);
      particles_.push_back(
          {forest, score, std::vector<double>(pulled_.size()), forest.open(), score});
    }
  }

  void iterate(int iteration) {
    leaders_.update(search_);
    const double elapsed = iteration / std::max(1.0, options_.stop.max_iterations - 1.0);
    inertia_ = options_.inertia_start + elapsed * (options_.inertia_end - options_.inertia_start);
    local_pull_ = search_.random().uniform();
    global_pull_ = search_.random().uniform();
    for (Particle& particle : particles_) {
      if (search_.halted()) return;
      accelerate(particle);
      move(particle);
    }
  }

 private:
  /// Equation 9.
  void accelerate(Particle& particle) {
    ++turn_;
    for (double& velocity : particle.velocity) {
      velocity = velocity > kMinVelocity ? velocity * inertia_ : 0;
    }
    const auto pull_towards = [&](const OpenEdges& leader, double strength) {
      for_each_pulled(particle.forest, leader, [&](int edge) {
        particle.velocity[edge] += strength;
        pulled_[edge] = turn_;
      });
    };
    const Values& values = particle.score.values;
    pull_towards(particle.best, lags(values, particle.best_score.values) ? local_pull_ : 0);
    if (leaders_.points().empty()) {
      pull_towards(search_.closest(), global_pull_);
    } else {
      const Point& leader = search_.random().pick(leaders_.points());
      const bool behind = !particle.score.feasible() || lags(values, leader.values);
      pull_towards(leader.open, behind ? global_pull_ : 0);
    }
  }

  void move(Particle& particle) {
    Forest& forest = particle.forest;
    choices_.clear();
    wheel_.clear();
    for (int slot = 0; slot < forest.slots(); ++slot) {
      if (!forest.can_close(slot)) continue;
      choices_.push_back(slot);
      wheel_.push_back(particle.velocity[forest.open()[slot]]);
    }
    if (choices_.empty()) return;
    forest.find_loop(choices_[search_.random().roulette(wheel_)], loop_);
    const int place =
        options_.guided_opening ? guided_place(particle) : search_.random_place(forest, loop_);
    if (place < 0) return;

    const Score score = search_.score_exchange(forest, loop_, place);
    if (!may_move(particle.score, score) || prefers_to_stay(particle.score, score)) return;
    forest.exchange(loop_, place);
    particle.score = score;
    if (replaces_best(particle.best_score, score)) {
      particle.best = forest.open();
      particle.best_score = score;
    }
  }

  /// Equations 18 to 20: branches of the loop that a leader has open are likelier to be opened.
  int guided_place(const Particle& particle) {
    choices_.clear();
    wheel_.clear();
    double slowest = kInfinity;
    for (int place = 0; place < loop_.size(); ++place) {
      if (!search_.allows(particle.forest, loop_, place)) continue;
      const bool pulled = pulled_[loop_.edge(place)] == turn_;
      choices_.push_back(place);
      wheel_.push_back(pulled ? particle.velocity[loop_.edge(place)] : 0);
      if (pulled) slowest = std::min(slowest, wheel_.back());
    }
    if (choices_.empty()) return -1;
    const double offset = slowest < kInfinity ? slowest / 2 : 1;  // the paper's footnote 3
    for (double& weight : wheel_) weight += offset;
    return choices_[search_.random().roulette(wheel_)];
  }

  [[nodiscard]] bool prefers_to_stay(const Score& now, const Score& moved) const {
    return options_.ranked_selection && now.feasible() &&
           topsis_prefers(now.values, moved.values, options_.weights);
  }

  [[nodiscard]] bool replaces_best(const Score& best, const Score& score) const {
    if (!best.feasible()) return true;
    if (!options_.ranked_local_best) return dominates(score.values, best.values);
    return !topsis_prefers(best.values, score.values, options_.weights);
  }

  Search& search_;
  const Mobpso& options_;
  Leaders leaders_;
  std::vector<Particle> particles_;
  double inertia_ = 0, local_pull_ = 0, global_pull_ = 0;
  std::vector<std::uint64_t> pulled_;  // by edge: the last turn in which it gained velocity
  std::uint64_t turn_ = 0;
  Loop loop_;
  std::vector<int> choices_;
  std::vector<double> wheel_;
};

}  // namespace

Run run_mobpso(Search& search, const Mobpso& options) {
  Swarm swarm(search, options);
  return iterate_until(search, options.stop, [&](int iteration) { swarm.iterate(iteration); });
}

}  // namespace reconf
