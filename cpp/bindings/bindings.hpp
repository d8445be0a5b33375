#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <span>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "grid/reduction.hpp"
#include "support/thread_pool.hpp"

namespace reconf::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// A network ready for use. Immutable, so any number of Python threads may share it.
struct Core {
  Core(Reduction from, SweepKernel kernel)
      : reduction(std::move(from)), model(reduction.grid, kernel) {}

  /// The edge states of one configuration. Throws TopologyError unless it is radial.
  [[nodiscard]] std::vector<std::uint8_t> radial_edges(const Array<bool>& closed) const;

  Reduction reduction;
  Model model;
};

template <class T>
std::span<T> writable(py::array_t<T>& array) {
  return {array.mutable_data(), static_cast<std::size_t>(array.size())};
}

std::vector<Objective> to_objectives(const std::vector<int>& codes);

/// Runs `job` without the GIL, on a pool that reports progress and answers signals.
/// Returns true if Ctrl-C cancelled it; any other exception is passed on.
bool run_watched(int threads, const py::object& progress,
                 const std::function<void(ThreadPool&)>& job);

/// The same for a job that is of no use in part: Ctrl-C is passed on too.
void run_to_end(int threads, const py::object& progress,
                const std::function<void(ThreadPool&)>& job);

py::class_<Core> bind_network(py::module_& module);
void bind_evaluation(py::class_<Core>& core);
void bind_plan(py::class_<Core>& core);
void bind_search(py::module_& module);

}  // namespace reconf::bindings
