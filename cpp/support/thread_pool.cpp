#include "support/thread_pool.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

namespace reconf {

ThreadPool::ThreadPool(int threads, std::function<void(Control&)> watch)
    : watch_(std::move(watch)), threads_(std::max(threads, 1)) {}

void ThreadPool::run(std::size_t count, const std::function<void(std::size_t, int)>& task) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::condition_variable wake;
  std::exception_ptr failure;
  std::size_t finished = 0;

  const auto guarded = [&](const auto& body) {
    try {
      body();
    } catch (...) {
      control_.cancel();
      const std::scoped_lock lock(mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  const auto work = [&](int worker) {
    guarded([&] {
      for (std::size_t index = next++; index < count; index = next++) {
        if (index > 0 && control_.cancelled()) break;
        task(index, worker);
      }
    });
    const std::scoped_lock lock(mutex);
    ++finished;
    wake.notify_one();
  };

  std::vector<std::thread> workers;
  guarded([&] {
    const auto wanted = static_cast<int>(std::min<std::size_t>(threads_, count));
    workers.reserve(wanted);
    for (int worker = 0; worker < wanted; ++worker) workers.emplace_back(work, worker);
    const auto all_finished = [&] {
      std::unique_lock lock(mutex);
      return wake.wait_for(lock, std::chrono::milliseconds(50),
                           [&] { return finished == workers.size(); });
    };
    while (!all_finished()) {
      if (watch_ && std::this_thread::get_id() == owner_) watch_(control_);
    }
  });
  for (std::thread& worker : workers) worker.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace reconf
