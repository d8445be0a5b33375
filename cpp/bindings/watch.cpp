#include "bindings/bindings.hpp"

namespace reconf::bindings {

bool run_watched(int threads, const Progress& progress,
                 const std::function<void(ThreadPool&)>& job) {
  bool interrupted = false;
  ThreadPool pool(threads, [&](Control& control) {
    const py::gil_scoped_acquire gil;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (progress && !interrupted) (*progress)(std::min(control.done(), 1.0));
    } catch (py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      interrupted = true;
      control.cancel();
    }
  });
  const py::gil_scoped_release unlocked;
  job(pool);
  return interrupted;
}

void run_to_end(int threads, const Progress& progress,
                const std::function<void(ThreadPool&)>& job) {
  if (!run_watched(threads, progress, job)) return;
  PyErr_SetNone(PyExc_KeyboardInterrupt);
  throw py::error_already_set();
}

}  // namespace reconf::bindings
