// `Points` and `Record` cross the boundary as the dataclasses of those names, field by named field.
// Results are pickled and saved with them, so they must not depend on a build of the core.

#pragma once

#include <concepts>

#include "bindings/bindings.hpp"
#include "solve/record.hpp"

namespace reconf::bindings {

py::object to_python(const Points& points);
py::object to_python(const Record& record);
void from_python(const py::handle& given, Points& points);
void from_python(const py::handle& given, Record& record);

}  // namespace reconf::bindings

namespace pybind11::detail {

template <class T>
  requires std::same_as<T, reconf::Points> || std::same_as<T, reconf::Record>
struct type_caster<T> {
  static constexpr bool kIsRecord = std::same_as<T, reconf::Record>;
  PYBIND11_TYPE_CASTER(T, const_name("fast_reconf._model.records.") +
                              const_name<kIsRecord>("Record", "Points"));

  bool load(handle given, bool /*convert*/) {
    reconf::bindings::from_python(given, value);
    return true;
  }
  static handle cast(const T& from, return_value_policy /*policy*/, handle /*parent*/) {
    return reconf::bindings::to_python(from).release();
  }
};

}  // namespace pybind11::detail
