#pragma once

#include <algorithm>
#include <bit>
#include <memory>
#include <mutex>
#include <vector>

#include "search/weighted/improver.hpp"
#include "support/thread_pool.hpp"

namespace reconf {

/// An `Improver` for each thread, and the run that their work is added to.
class ImproverPool {
 public:
  ImproverPool(Search& run, const LossModel& losses, const ImproverParams& params, ThreadPool& pool)
      : search(run),
        params_(params),
        losses_(&losses),
        pool_(&pool),
        memory_(std::make_shared<FeederMemory>(memory_bits(run.model().grid), true)),
        by_worker_(pool.threads()) {}

  /// Calls `task(number, improver, allowance)` for each number below `count`, on all threads. The
  /// run's progress meanwhile goes up to `progress_after`.
  template <class Task>
  void run(std::size_t count, const Allowance& allowance, Task task) {
    std::vector<std::pair<double, std::int64_t>> spent(count);
    std::mutex mutex;
    const double step = (progress_after - progress_) / static_cast<double>(count);
    pool_->run(count, [&](std::size_t k, int worker) {
      auto& own = by_worker_[worker];
      if (!own)
        own = std::make_unique<Improver>(search.model(), search.goal(), *losses_, memory_, params_);
      Allowance turn = allowance.turn(count - k, pool_->threads());
      turn.share = 0;  // progress is reported for all of them together
      own->take_spent();
      double left = step;
      const auto report = [&](double share) {
        const std::scoped_lock lock(mutex);
        search.report(progress_ += share * left);
        left -= share * left;
      };
      own->on_restored([&] { report(1 / (kUsualTries + search.model().grid.open_count())); });
      task(k, *own, turn);
      own->on_restored({});
      spent[k] = own->take_spent();
      report(1);
    });
    for (const auto& [work, evaluations] : spent) {
      search.add_work(work);
      search.count_evaluations(evaluations);
    }
  }

  /// The weights that make each objective count so many times.
  [[nodiscard]] Sums weights_for(const Values& times) const {
    const Goal& goal = search.goal();
    Sums weights;
    for (int k = 0; k < goal.size(); ++k)
      weights.add(times[k], weights_of(goal.objectives[k], goal.prices));
    return weights;
  }

  [[nodiscard]] Values values_of(const Sums& sums) const {
    return search.goal().values({sums.losses, sums.outage}, static_cast<int>(sums.switching));
  }

  Search& search;
  double progress_after = 0;

 private:
  static constexpr double kUsualTries = 100;  // of a task, besides one for each tie

  /// Room for the several dozen feeders that each tie keeps leading to.
  static unsigned memory_bits(const Grid& grid) {
    return std::max<unsigned>(15, std::bit_width(64U * grid.open_count()));
  }

  ImproverParams params_;
  const LossModel* losses_;
  ThreadPool* pool_;
  std::shared_ptr<FeederMemory> memory_;
  double progress_ = 0;
  std::vector<std::unique_ptr<Improver>> by_worker_;
};

}  // namespace reconf
