#pragma once

#include <cstddef>
#include <functional>
#include <thread>

#include "support/control.hpp"

namespace reconf {

/// Spreads numbered tasks over worker threads while the caller's thread keeps watch.
///
/// The workers live for one `run`, so no thread outlasts a call or is lost in a fork.
class ThreadPool {
 public:
  /// `watch` is called on this thread about twenty times a second while it waits.
  explicit ThreadPool(int threads, std::function<void(Control&)> watch = {});

  /// Calls `task(index, worker)` for each index below `count`, in rising order of start.
  ///
  /// After a cancellation only task 0 is sure to run. An exception from a task or from `watch`
  /// cancels the rest and is thrown here once every worker has stopped. A task may call `run`.
  void run(std::size_t count, const std::function<void(std::size_t, int)>& task);

  [[nodiscard]] int threads() const { return threads_; }
  Control& control() { return control_; }

 private:
  Control control_;
  std::function<void(Control&)> watch_;
  std::thread::id owner_ = std::this_thread::get_id();
  int threads_;
};

}  // namespace reconf
