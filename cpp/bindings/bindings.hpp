#pragma once

#include <pybind11/complex.h>
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "state/network_model.hpp"
#include "support/thread_pool.hpp"

namespace reconf::bindings {

namespace py = pybind11;
using namespace py::literals;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// The Python class of that name, which holds a validated network's columns.
struct NetworkData : py::object {
  using py::object::object;
  static bool check_(const py::handle& given) { return py::hasattr(given, "branches"); }
};

/// A read-only array over cells that `owner` holds.
template <class T>
py::array_t<T> view(const std::vector<T>& cells, py::array::ShapeContainer shape,
                    const py::handle& owner) {
  py::array_t<T> array(std::move(shape), cells.data(), owner);
  array.attr("setflags")(false);
  return array;
}

/// The getter of a property that gives a record's vector as a read-only array.
template <class Owner, class T>
auto column(std::vector<T> Owner::* field) {
  return [field](const Owner& owner) {
    return view(owner.*field, {std::ssize(owner.*field)},
                py::cast(owner, py::return_value_policy::reference));
  };
}

using Progress = std::optional<std::function<void(double)>>;

/// Runs `job` without the GIL, on a pool that reports progress and answers signals.
/// Returns true if Ctrl-C cancelled it; any other exception is passed on.
bool run_watched(int threads, const Progress& progress,
                 const std::function<void(ThreadPool&)>& job);

/// The same for a job that is of no use in part: Ctrl-C is passed on too.
void run_to_end(int threads, const Progress& progress, const std::function<void(ThreadPool&)>& job);

/// The same for a job on one thread, whose result it returns.
template <class Job>
auto run_alone(const Progress& progress, Job job) {
  std::optional<decltype(job(std::declval<Control&>()))> result;
  run_to_end(1, progress, [&](ThreadPool& pool) {
    pool.run(1, [&](std::size_t /*task*/, int /*worker*/) { result = job(pool.control()); });
  });
  if (!result) throw std::logic_error("the job did not run");
  return std::move(*result);
}

NetworkModel model_of(const NetworkData& data, const std::string& kernel_name);

void bind_enums(py::module_& module);
void bind_network(py::module_& module);
void bind_state(py::module_& module);
void bind_drawing(py::module_& module);
void bind_plan(py::module_& module);
void bind_methods(py::module_& module);
void bind_search(py::module_& module);

}  // namespace reconf::bindings

template <>
struct pybind11::detail::handle_type_name<reconf::bindings::NetworkData> {
  static constexpr auto name = const_name("fast_reconf._model.data.NetworkData");
};
