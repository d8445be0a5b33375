// How a goal is to be searched for, and one round of that: the method on each seed.

#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "solve/solve.hpp"
#include "solve/space.hpp"

namespace reconf {

/// Some time steps that stand for a long period, and the hours that each stands for.
struct Sample {
  std::vector<int> steps;
  std::vector<double> hours;
  double loss_cost = 0;  // a year's, of each kWh lost in those hours
};

/// One search on each seed.
struct Round {
  std::optional<Sample> sample;  // in place of all time steps
  double time_limit_s = kInfinity;
  double progress_from = 0, progress_to = 1;  // of the whole job
};

struct Request {
  Method method{};
  std::vector<std::uint64_t> seeds{};
  double time_limit_s = kInfinity;
  std::optional<Sample> sample{};       // for a long period
  std::optional<OpenBranches> known{};  // a configuration that the front must cover, if feasible
  /// Carries out a round on other processes. After Ctrl-C it returns fewer records than seeds.
  std::function<std::vector<Record>(const Round&)> elsewhere{};
};

/// The threads of a job, and the part of its progress that one stage of it makes.
struct Stage {
  ThreadPool* pool;
  double from = 0, to = 1;

  [[nodiscard]] Stage within(double start, double stop) const {
    return {pool, from + start * (to - from), from + stop * (to - from)};
  }
  [[nodiscard]] Control& control() const { return pool->control(); }
  [[nodiscard]] bool cancelled() const { return control().cancelled(); }

  void report(double done) const {
    control().advance(std::max(from + done * (to - from) - control().done(), 0.0));
  }

  /// Does work that does not use the pool, while that keeps watch for Ctrl-C.
  void watch(const std::function<void()>& work) const {
    pool->run(1, [&](std::size_t /*task*/, int /*worker*/) { work(); });
  }
};

/// A record for each seed that ran: all of them, unless the stage is cancelled.
std::vector<Record> run_round(const SearchSpace& space, const Request& request,
                              const std::optional<Sample>& sample, double time_limit_s,
                              const Stage& stage);

}  // namespace reconf
