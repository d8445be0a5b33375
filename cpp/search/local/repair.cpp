// Finds a feasible start: a descent on the violation, by exchanges of the ties that touch a feeder
// with a broken limit. Where no exchange helps, a few random ones restart it near the best so far.
//
// Exchanges are tried in the order of their *strain*: losses, but with a branch's resistance raised
// by the square of how weak its rating is. Low losses stand for good voltages.

#include "search/local/repair.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "search/descent_steps.hpp"
#include "support/square.hpp"

namespace reconf {
namespace {

LossModel strain_of(const Grid& grid) {
  LossModel strain(grid);
  std::vector<double> ratings;
  double highest = 0;
  double mean = 0;
  for (const Edge& edge : grid.edges) {
    double& kva = ratings.emplace_back();
    for (const Member& member : edge.members) {
      const Branch& own = member.branch;
      kva += own.allowed_loading *
             std::min(own.limit_a(0, 1) / own.amperes[0], own.limit_a(1, 1) / own.amperes[1]);
    }
    if (edge.switchable && kva < kInfinity) highest = std::max(highest, kva);
    mean += std::abs(edge.z.real()) / static_cast<double>(grid.edges.size());
  }
  for (std::size_t e = 0; e < ratings.size(); ++e) {
    constexpr double kMostWeakness = 1e4;
    strain.resistance[e] += to_float(mean * std::fmin(square(highest / ratings[e]), kMostWeakness));
  }
  return strain;
}

class Repair {
 public:
  Repair(Search& search, RankedForest& ranked, const Score& score, double patience,
         const RepairParams& params)
      : params_(params),
        search_(search),
        ranked_(ranked),
        forest_(ranked.forest()),
        slots_(forest_.slots()),
        score_(score),
        patience_(patience),
        started_(search.work()),
        progressed_(started_),
        last_progress_(score.violation) {
    std::iota(slots_.begin(), slots_.end(), 0);
  }

  void run() {
    while (!done()) {
      const bool every = search_.random().chance(params_.chance_of_all) || held_.empty();
      if (!improve(params_.first_tries) &&
          !improve(every ? forest_.grid().edges.size() : params_.more_tries))
        perturb();
    }
  }

 private:
  [[nodiscard]] bool done() const {
    return score_.feasible() || search_.halted() || search_.work() - progressed_ > patience_ ||
           search_.work() - started_ > params_.max_patiences * patience_;
  }

  /// Tries up to `most` exchanges of each tie that touches a violation. True if one helped.
  bool improve(std::size_t most) {
    bool improved = false;
    search_.random().shuffle(slots_);
    for (const int slot : slots_) {
      if (done()) break;
      if (forest_.can_close(slot) && touches_violation(slot)) improved |= improve_tie(slot, most);
    }
    return improved;
  }

  [[nodiscard]] bool touches_violation(int slot) const {
    return std::ranges::any_of(forest_.grid().edges[forest_.open()[slot]].node, [&](int node) {
      return !search_.scorer().feeder_of(node).feasible();
    });
  }

  bool improve_tie(int slot, std::size_t most) {
    const Loop& loop = ranked_.rank(slot);
    list_exchanges(forest_, loop, places_, [&](int place) {
      const double losses = std::fmin(ranked_.loss_change(place).losses, kInfinity);
      return search_.allows(forest_, loop, place) ? std::optional(losses) : std::nullopt;
    });
    places_.resize(std::min(most, places_.size()));
    for (const auto& [losses, place] : places_) {
      if (done()) break;
      const Score score = search_.score_exchange(forest_, loop, place);
      // While the sweep diverges, the estimated losses are the only guide.
      const bool diverges = std::isinf(score.losses) &&
                            score.violation <= score_.violation * (1 + params_.min_progress);
      if (score.violation < score_.violation * (1 - 1e-9) || (diverges && losses < 0)) {
        ranked_.exchange(loop, place);
        accept(score);
        return true;
      }
    }
    search_.score(forest_);  // so that the scorer's feeders are this configuration's again
    return false;
  }

  void perturb() {
    // It goes on from a setback now and then, the more often the longer it has been stuck.
    const double stuck = (search_.work() - progressed_) / patience_;
    if (score_.violation <=
        held_violation_ * (1 + params_.setback * stuck * search_.random().uniform())) {
      held_ = forest_.open();
      held_violation_ = score_.violation;
    }
    ranked_.go_to(held_);
    search_.score(forest_);
    near_.clear();
    const bool anywhere = search_.random().chance(params_.chance_of_any_tie);
    for (const int slot : slots_) {
      if (forest_.can_close(slot) && (anywhere || touches_violation(slot))) near_.push_back(slot);
    }
    search_.report_open_ended(0, patience_);
    for (int left = 1 + search_.random().below(params_.max_random_exchanges);
         left > 0 && !near_.empty(); --left) {
      const int slot = search_.random().pick(near_);
      forest_.find_loop(slot, loop_);
      const int place = search_.random_place(forest_, loop_);
      if (place >= 0) ranked_.exchange(loop_, place);
    }
    search_.add_work(1000);
    accept(search_.score(forest_));
  }

  void accept(const Score& score) {
    score_ = score;
    if (score.violation > (1 - params_.min_progress) * last_progress_) return;
    last_progress_ = score.violation;
    progressed_ = search_.work();
  }

  RepairParams params_;
  Search& search_;
  RankedForest& ranked_;
  const Forest& forest_;
  std::vector<int> slots_, near_;
  OpenEdges held_;  // from which it restarts
  double held_violation_ = kInfinity;
  std::vector<RatedPlace> places_;
  Loop loop_;
  Score score_;
  double patience_, started_, progressed_, last_progress_;
};

}  // namespace

Score repair(Search& search, RankedForest& ranked, double patience, const RepairParams& params) {
  const Score score = search.score(ranked.forest());
  if (score.feasible() || ranked.forest().slots() == 0) return score;
  const LossModel strain = strain_of(search.model().grid);
  Goal of_strain{{Objective::kLosses}};
  RankedForest strained(search.model(), of_strain, strain, search.other_work());
  strained.go_to(ranked.forest().open());
  Repair(search, strained, score, patience, params).run();
  ranked.go_to(search.closest());
  return search.score(ranked.forest());
}

}  // namespace reconf
