#include "solve/long_period.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "solve/breaking_steps.hpp"
#include "support/order.hpp"

namespace reconf {
namespace {

/// 0 to `count` - 1 in an order of which every beginning covers the range, ends first.
std::vector<int> coarse_to_fine(int count) {
  return rising_order(count, [&](int k) { return k == 0 || k == count - 1 ? -count : -(k & -k); });
}

/// Evaluates configurations on every time step, each once.
class PeriodCheck {
 public:
  PeriodCheck(const SearchSpace& space, const LongPeriodParams& params)
      : space_(space), params_(params) {
    if (space.network().is_radial_as_operated()) operated_.opened = {space.network().operated};
  }

  /// Evaluates the records' points, spread over the fronts first in case time runs out.
  void evaluate(const std::vector<Record>& records, double deadline_s, const Stage& stage) {
    const std::vector<OpenBranches> rows = not_yet_known(records);
    const bool interrupted_before = stage.cancelled();
    if (interrupted_before) deadline_s = now_s() + params_.after_interrupt_s;
    ThreadPool pool(stage.pool->threads());  // which Ctrl-C does not stop within a chunk
    std::size_t chunk = pool.threads();
    for (std::size_t done = 0; done < rows.size();) {
      const double started_s = now_s();
      const auto some = std::span(rows).subspan(done, std::min(chunk, rows.size() - done));
      const Evaluated found = space_.evaluate(some, pool);
      for (std::size_t k = 0; k < some.size(); ++k) {
        known_[some[k]] = {values_in(found, k), found.violations[k]};
      }
      done += some.size();
      stage.report(static_cast<double>(done) / static_cast<double>(rows.size()));
      if (now_s() >= deadline_s || stage.cancelled() != interrupted_before) return;
      if (now_s() - started_s < params_.least_chunk_s) chunk *= 2;
    }
  }

  /// The record with exact values and only feasible points, joined to that of an earlier round.
  [[nodiscard]] Record exact(Record record, const Record* earlier) const {
    const Points initial = feasible(record.initial);
    std::vector<Points> fronts = {feasible(record.front), feasible(operated_), initial};
    fronts.back().thinned = false;
    if (earlier != nullptr) {
      fronts.push_back(earlier->front);
      record.evaluations += earlier->evaluations;
      record.seconds += earlier->seconds;
    }
    std::size_t checked = 0;
    for (const OpenBranches& open : record.front.opened) {
      const auto found = known_.find(open);
      if (found == known_.end()) continue;
      if (checked++ > 0 && found->second.violation >= record.violation) continue;
      record.closest = open;
      record.violation = found->second.violation;
    }
    if (checked < record.front.opened.size()) {
      record.stop = std::max(record.stop, StopReason::kTimeLimit);
    }
    record.front = space_.front_of(fronts);
    record.initial = space_.front_of({&initial, 1});
    return record;
  }

  /// The points on these fronts that break limits, the worst first. All must be evaluated.
  [[nodiscard]] std::vector<OpenBranches> infeasible(const std::vector<Record>& records) const {
    std::set<OpenBranches> met;
    std::vector<const OpenBranches*> broken;
    for (const Record& record : records) {
      for (const OpenBranches& open : record.front.opened) {
        if (known_.at(open).violation != 0 && met.insert(open).second) broken.push_back(&open);
      }
    }
    const auto mildness = [&](int k) { return -known_.at(*broken[k]).violation; };
    std::vector<OpenBranches> rows;
    for (const int k : rising_order(broken.size(), mildness)) rows.push_back(*broken[k]);
    return rows;
  }

 private:
  struct Known {
    Values values;
    double violation;
  };

  [[nodiscard]] std::vector<OpenBranches> not_yet_known(const std::vector<Record>& records) const {
    std::vector<const Points*> sets = {&operated_};
    for (const Record& record : records) sets.push_back(&record.front);
    for (const Record& record : records) sets.push_back(&record.initial);
    std::set<OpenBranches> met;
    std::vector<OpenBranches> rows;
    for (const Points* set : sets) {
      for (const int k : coarse_to_fine(static_cast<int>(set->opened.size()))) {
        const OpenBranches& open = set->opened[k];
        if (!known_.contains(open) && met.insert(open).second) rows.push_back(open);
      }
    }
    return rows;
  }

  /// With exact values. Points that there was no time for count as thinned out.
  [[nodiscard]] Points feasible(const Points& points) const {
    Points kept{space_.goal().size(), {}, {}, points.thinned};
    for (const OpenBranches& open : points.opened) {
      const auto found = known_.find(open);
      if (found == known_.end()) {
        kept.thinned = true;
      } else if (found->second.violation == 0) {
        kept.values.push_back(found->second.values);
        kept.opened.push_back(open);
      }
    }
    return kept;
  }

  const SearchSpace& space_;
  const LongPeriodParams& params_;
  Points operated_;  // none if that is not radial
  std::map<OpenBranches, Known> known_;
};

void add_without_duration(Sample& sample, const std::vector<int>& steps) {
  sample.steps.insert(sample.steps.end(), steps.begin(), steps.end());
  sample.hours.resize(sample.steps.size(), 0);
}

}  // namespace

Searched search_long_period(const SearchSpace& space, const Request& request, Sample sample,
                            const Stage& stage, const LongPeriodParams& params) {
  const Allowance allowance{&stage.control(), now_s() + request.time_limit_s};
  const int peak = space.network().reduction.peak_step;  // at which restorations are worked out
  if (space.backfeed_limits() && std::ranges::find(sample.steps, peak) == sample.steps.end()) {
    add_without_duration(sample, {peak});
  }
  PeriodCheck check(space, params);
  Searched searched;
  for (int round = 1;; ++round) {
    // Each round takes three quarters of the progress that is left, and half of the time.
    const Stage own = stage.within(1 - std::pow(0.25, round - 1), 1 - std::pow(0.25, round));
    const double time_left_s = std::max(allowance.deadline_s - now_s(), 0.0);
    const std::vector<Record> found =
        run_round(space, request, sample, time_left_s / 2, own.within(0, 1.0 / 3));
    if (found.empty()) break;
    own.watch([&] { check.evaluate(found, allowance.deadline_s, own.within(1.0 / 3, 1)); });
    const std::vector<Record> earlier = std::exchange(searched.records, {});
    for (const Record& record : found) {
      const auto same_seed = std::ranges::find(earlier, record.seed, &Record::seed);
      searched.records.push_back(
          check.exact(record, same_seed == earlier.end() ? nullptr : &*same_seed));
    }
    if (allowance.spent()) break;
    std::vector<int> missed;
    own.watch([&] {
      ThreadPool pool(stage.pool->threads());  // whose work is no progress of the job
      missed =
          breaking_steps(space.network(), check.infeasible(found), sample.steps, allowance, pool);
    });
    if (missed.empty() || stage.cancelled()) break;
    if (round == params.most_rounds) {
      for (Record& record : searched.records) record.stop = StopReason::kWorkLimit;
      searched.rounds_in_vain = round;
      break;
    }
    add_without_duration(sample, missed);
  }
  searched.sampled_steps = std::move(sample.steps);
  return searched;
}

}  // namespace reconf
