#include "search/repair.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace reconf {
namespace {

class Repair {
 public:
  Repair(Search& search, Navigator& navigator, const Score& score, double patience)
      : search_(search),
        navigator_(navigator),
        forest_(navigator.forest()),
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
      // The exchanges that save the most losses usually relieve the most, so they go first.
      if (!improve(2) && !improve(forest_.grid().edges.size())) kick();
    }
  }

 private:
  [[nodiscard]] bool done() const {
    return score_.feasible() || search_.halted() || search_.work() - progressed_ > patience_ ||
           search_.work() - started_ > 10 * patience_;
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
      return !search_.evaluator().feeder_of(node).feasible();
    });
  }

  bool improve_tie(int slot, std::size_t most) {
    const Loop& loop = navigator_.rank(slot);
    places_.clear();
    for (int place = 0; place < loop.size(); ++place) {
      if (!search_.allows(forest_, loop, place)) continue;
      places_.emplace_back(std::fmin(navigator_.loss_change(place).losses, kInfinity), place);
    }
    std::ranges::sort(places_);
    places_.resize(std::min(most, places_.size()));
    for (const auto& [losses, place] : places_) {
      if (done()) break;
      trial_ = forest_.open();
      trial_[slot] = loop.edge(place);
      const Score score = search_.score(trial_, forest_.switching_after(loop, place));
      // While the sweep diverges, the estimated losses are the only guide.
      const bool diverges = std::isinf(score.losses) && score.violation <= score_.violation * 1.01;
      if (score.violation < score_.violation * (1 - 1e-9) || (diverges && losses < 0)) {
        navigator_.exchange(loop, place);
        accept(score);
        return true;
      }
    }
    search_.score(forest_);  // so that the evaluator's feeders are this configuration's again
    return false;
  }

  void kick() {
    navigator_.go_to(search_.closest());
    for (int kicks = 1 + search_.random().below(4); kicks > 0; --kicks) {
      const int place = search_.random_exchange(forest_, loop_);
      if (place >= 0) navigator_.exchange(loop_, place);
    }
    search_.add_work(1000);
    accept(search_.score(forest_));
  }

  void accept(const Score& score) {
    score_ = score;
    if (score.violation > 0.99 * last_progress_) return;
    last_progress_ = score.violation;
    progressed_ = search_.work();
  }

  Search& search_;
  Navigator& navigator_;
  const Forest& forest_;
  std::vector<int> slots_;
  std::vector<std::pair<double, int>> places_;
  OpenEdges trial_;
  Loop loop_;
  Score score_;
  double patience_, started_, progressed_, last_progress_;
};

}  // namespace

Score repair(Search& search, Navigator& navigator, double patience) {
  const Score score = search.score(navigator.forest());
  if (score.feasible() || navigator.forest().slots() == 0) return score;
  Repair(search, navigator, score, patience).run();
  navigator.go_to(search.closest());
  return search.score(navigator.forest());
}

Start::Start(Search& search) : forest(search.model().grid), score(search.score(forest)) {
  if (score.feasible()) return;
  // Enough to try every exchange a hundred times over on a small grid, but no more than a moment.
  const auto edges = static_cast<double>(search.model().grid.edges.size());
  const double patience = std::min(100 * edges * edges * search.model().work_per_node({}), 2e8);
  const LossModel losses(search.model().grid);
  Navigator navigator(search, losses);
  score = repair(search, navigator, patience);
  forest = navigator.forest();
}

}  // namespace reconf
