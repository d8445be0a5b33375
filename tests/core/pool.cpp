#include <algorithm>
#include <thread>

#include "check.hpp"
#include "support/thread_pool.hpp"

namespace reconf::tests {
namespace {

void runs_each_task_once() {
  ThreadPool pool(4);
  std::vector<int> calls(10'000);
  pool.run(100, [&](std::size_t outer, int) {
    pool.run(100, [&](std::size_t inner, int) {
      ++calls[outer * 100 + inner];
      pool.control().advance(1e-4);
    });
  });
  check(std::ranges::count(calls, 1) == 10'000);
  check(near(pool.control().done(), 1, 1e-9));
}

template <class Body>
bool throws_length_error(Body body) {
  try {
    body();
  } catch (const std::length_error&) {
    return true;
  }
  return false;
}

void wait_for_cancellation(ThreadPool& pool) {
  while (!pool.control().cancelled()) std::this_thread::yield();
}

void passes_on_a_workers_exception() {
  ThreadPool pool(3);
  check(throws_length_error([&] {
    pool.run(1000, [&](std::size_t task, int) {
      if (task == 2) throw std::length_error("task");
      wait_for_cancellation(pool);
    });
  }));
}

void passes_on_the_watchers_exception() {
  ThreadPool pool(3, [](Control&) { throw std::length_error("watcher"); });
  check(throws_length_error(
      [&] { pool.run(1000, [&](std::size_t, int) { wait_for_cancellation(pool); }); }));
}

[[maybe_unused]] const bool kPoolAdded =
    add({{"each task once", runs_each_task_once},
         {"a worker's exception", passes_on_a_workers_exception},
         {"the watcher's exception", passes_on_the_watchers_exception}});

}  // namespace
}  // namespace reconf::tests
