#pragma once

#include <atomic>
#include <cstdint>

#include "search/run.hpp"

namespace reconf {

/// The time and the work that all tasks of a proof share.
class ProofBudget {
 public:
  ProofBudget(const Allowance& allowance, double most_work)
      : allowance_(allowance), most_work_(most_work) {}

  /// Takes a task's nominal nanoseconds once they are worth the exchange between threads.
  void take_from(double& work, double least = 1e5) {
    if (work < least) return;
    const std::int64_t total = work_ += static_cast<std::int64_t>(work);
    if (static_cast<double>(total) > most_work_ || allowance_.spent()) spent_ = true;
    work = 0;
  }

  /// Once true it stays so. A task that ends before that has done all its work.
  [[nodiscard]] bool spent() const { return spent_.load(std::memory_order_relaxed); }

 private:
  Allowance allowance_;
  double most_work_;
  std::atomic<std::int64_t> work_ = 0;
  std::atomic<bool> spent_ = false;
};

}  // namespace reconf
