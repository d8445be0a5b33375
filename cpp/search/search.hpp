// What every method shares. A method proposes radial configurations, by branch exchanges on a
// `Forest`, and hands them to `Search`. That asks its `Scorer`, and keeps the front, the least
// violating configuration and the count of work, so a method holds only its own way of choosing.

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "grid/forest.hpp"
#include "search/run.hpp"
#include "search/scorer.hpp"
#include "support/random.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// A configuration's objectives, and how far it is from feasible.
struct Score {
  Values values{};
  double violation = 0;
  double losses = 0;
  int switching = 0;     // with the spare edges
  bool entered = false;  // the front took it
  bool gained = false;   // and had no point within the search's threshold of it
  bool bounded = false;  // its reliability is only a lower bound
  Values added{};        // the part of `values` that limits on back-feed add

  [[nodiscard]] bool feasible() const { return violation == 0; }
};

/// One run on one thread.
class Search {
 public:
  /// The scorer remembers up to 2^`memory_bits` feeders.
  Search(const Model& model, const Goal& goal, std::uint64_t seed, const Allowance& allowance,
         unsigned memory_bits);

  /// `switching` is the count of the forest with these open edges.
  Score score(const OpenEdges& open, int switching);
  Score score(const Forest& forest) { return score(forest.open(), forest.switching()); }
  /// Scores a point of a front again. Its count, unlike a forest's, includes the spare edges.
  Score score(const Point& point) {
    return score(point.open, point.switching - scorer_.spare_operations(point.open));
  }

  /// With back-feed within limits, scores take so long that they are shared among these threads.
  void share_among(ThreadPool& pool) { pool_ = &pool; }
  /// How many to hand to `score_all` at once.
  [[nodiscard]] std::size_t batch_size() const {
    return pool_ == nullptr ? 1 : run_.front.size() < kLargeFront ? kBatch : 4 * kBatch;
  }

  struct Trial {
    OpenEdges open;
    int switching = 0;  // as for `score`
    Score score{};
  };
  /// Each is held against the front as it was before. No result depends on the threads.
  void score_all(std::span<Trial> trials);

  /// Scores the configuration that an exchange would give, without making it.
  Score score_exchange(const Forest& forest, const Loop& loop, int place);

  /// Whether the search may make this exchange.
  [[nodiscard]] bool allows(const Forest& forest, const Loop& loop, int place) const {
    return forest.can_open(loop, place) &&
           forest.switching_after(loop, place) <= goal_->max_switching;
  }

  /// Finds the loop of a random tie and a random place allowed in it; -1 if that loop has none.
  int draw_exchange(const Forest& forest, Loop& loop);
  int random_place(const Forest& forest, const Loop& loop);

  /// With back-feed within limits, a score's reliability may stop at a lower bound once the front
  /// beats that by this relative margin. Without a call, every feasible score is worked out in
  /// full.
  void allow_bounds(double margin) { bound_margin_ = margin; }

  /// Confirms each restoration as it goes. Otherwise only the final front's are: see
  /// Restorer::Subareas.
  void confirm_every_restoration() { subareas_ = Restorer::Subareas::kConfirmed; }

  [[nodiscard]] bool halted() const { return allowance_.spent(); }

  /// Calls `visit(point)` for each point of a front; once the search is halted, only for a few that
  /// are spread along it. False if some were left out.
  template <class Visit>
  [[nodiscard]] bool visit_in_time(const Archive& front, Visit visit) const {
    return visit_spread_first(
        front.values(), front.objectives(), kPointsAfterDeadline, [&] { return halted(); },
        [&](int k) { visit(front.points()[k]); });
  }

  /// Closes an iteration; the first call records the initial front.
  void end_iteration();

  /// Iterations since the front last gained a point by more than this relative amount.
  [[nodiscard]] int quiet_iterations() const { return iteration_ - 1 - last_change_; }
  void set_threshold(double threshold) { threshold_ = threshold; }

  /// Tells whoever waits how much of the run is done, from 0 to 1.
  void report(double done);
  [[nodiscard]] double reported() const { return reported_; }
  /// Notes a share that a helper has reported for it.
  void skip_progress(double share) { reported_ += share; }
  /// The same for the rest of a run that cannot tell how long gains will go on: `done` is as if
  /// they had ended. It also moves with every `usual_work`, by less and less.
  void report_open_ended(double done, double usual_work);

  /// `reason` holds unless the search was halted.
  Run finish(StopReason reason);

  /// Nominal nanoseconds, in evaluation and in what a method adds.
  [[nodiscard]] double work() const {
    return scorer_.work() + (second_ ? second_->work() : 0) + other_work_;
  }
  void add_work(double work) { other_work_ += work; }
  double& other_work() { return other_work_; }

  /// Takes in the front, and the count of evaluations, of a search that helped this one.
  void absorb(const Run& helper);
  void count_evaluations(std::int64_t count) { run_.evaluations += count; }
  void mark_thinned() { run_.front.mark_thinned(); }

  [[nodiscard]] const Allowance& allowance() const { return allowance_; }
  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const Goal& goal() const { return *goal_; }
  [[nodiscard]] const Archive& front() const { return run_.front; }
  [[nodiscard]] const OpenEdges& closest() const { return run_.closest; }
  [[nodiscard]] const Scorer& scorer() const { return scorer_; }
  [[nodiscard]] std::int64_t evaluations() const { return run_.evaluations; }
  [[nodiscard]] int iteration() const { return iteration_; }
  Random& random() { return random_; }

 private:
  static constexpr std::size_t kBatch = 8, kLargeFront = 256, kPointsAfterDeadline = 8;

  /// A score is first rated, which changes only the scorer, and then admitted.
  Score rate(Scorer& scorer, const OpenEdges& open, int switching) const;
  void admit(const OpenEdges& open, Score& score);
  /// Adds what limits on back-feed cost. False if it stopped at a lower bound.
  bool hold_within_limits(Scorer& scorer, Score& score) const;
  /// Calls `task(scorer, k)` for each k below `count`. Each k has its scorer, whatever the threads.
  void in_two_lanes(std::size_t count, const std::function<void(Scorer&, std::size_t)>& task);
  void confirm(Archive& front);

  const Model* model_;
  const Goal* goal_;
  Allowance allowance_;
  Random random_;
  unsigned memory_bits_;
  Scorer scorer_;
  std::optional<Scorer> second_;
  ThreadPool* pool_ = nullptr;
  Restorer::Subareas subareas_ = Restorer::Subareas::kAssumed;
  double bound_margin_ = kInfinity;
  Run run_;
  OpenEdges trial_;
  double started_s_, other_work_ = 0, reported_ = 0, if_ended_ = 0, open_from_ = -1,
                     usual_work_ = 0, threshold_ = 0;
  int iteration_ = 0, last_change_ = 0;
};

}  // namespace reconf
