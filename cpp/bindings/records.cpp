#include "bindings/records.hpp"

#include <algorithm>

namespace reconf::bindings {
namespace {

py::object record_class(const char* name) {
  return py::module_::import("fast_reconf._model.records").attr(name);
}

template <class T>
py::array_t<T> to_array(const std::vector<T>& cells) {
  return py::array_t<T>(std::ssize(cells), cells.data());
}

template <class T>
std::vector<T> to_vector(const py::handle& given) {
  const auto array = given.cast<Array<T>>();
  std::vector<T> cells(array.data(), array.data() + array.size());
  return cells;
}

py::array_t<double> to_array(const std::vector<Values>& rows, int objectives) {
  py::array_t<double> array({std::ssize(rows), py::ssize_t{objectives}});
  double* cell = array.mutable_data();
  for (const Values& row : rows) cell = std::copy_n(row.begin(), objectives, cell);
  return array;
}

std::vector<Values> to_values(const Array<double>& array) {
  if (array.ndim() != 2 || array.shape(1) > kMaxObjectives) throw py::value_error("wrong shape");
  std::vector<Values> rows(array.shape(0));
  for (py::ssize_t row = 0; row < array.shape(0); ++row) {
    std::copy_n(array.data(row), array.shape(1), rows[row].begin());
  }
  return rows;
}

/// Rows with fewer open branches than others are filled up with -1.
py::array_t<int> to_array(const std::vector<OpenBranches>& rows) {
  std::size_t width = 0;
  for (const OpenBranches& row : rows) width = std::max(width, row.size());
  py::array_t<int> array({rows.size(), width});
  int* cell = array.mutable_data();
  for (const OpenBranches& row : rows) {
    cell = std::fill_n(std::ranges::copy(row, cell).out, width - row.size(), -1);
  }
  return array;
}

OpenBranches to_branches(const int* row, py::ssize_t width) {
  return {row, std::find(row, row + width, -1)};
}

}  // namespace

py::object to_python(const Points& points) {
  return record_class("Points")("values"_a = to_array(points.values, points.objectives),
                                "opened"_a = to_array(points.opened), "thinned"_a = points.thinned);
}

py::object to_python(const Record& record) {
  const History& history = record.history;
  return record_class("Record")(
      "seed"_a = record.seed, "front"_a = record.front, "initial"_a = record.initial,
      "closest"_a = to_array(record.closest), "violation"_a = record.violation,
      "evaluations"_a = record.evaluations, "seconds"_a = record.seconds,
      "stop_reason"_a = py::cast(record.stop).attr("name"),
      "history"_a = record_class("History")(
          "evaluations"_a = to_array(history.evaluations), "seconds"_a = to_array(history.seconds),
          "entered"_a = to_array(history.entered, record.front.objectives),
          "entered_at"_a = to_array(history.entered_at)),
      "varied"_a = py::tuple(py::cast(record.varied)));
}

void from_python(const py::handle& given, Points& points) {
  const auto values = given.attr("values").cast<Array<double>>();
  const auto opened = given.attr("opened").cast<Array<int>>();
  points.values = to_values(values);
  if (opened.ndim() != 2 || opened.shape(0) != values.shape(0))
    throw py::value_error("wrong shape");
  points.objectives = static_cast<int>(values.shape(1));
  points.opened.clear();
  for (py::ssize_t row = 0; row < opened.shape(0); ++row) {
    points.opened.push_back(to_branches(opened.data() + row * opened.shape(1), opened.shape(1)));
  }
  points.thinned = given.attr("thinned").cast<bool>();
}

void from_python(const py::handle& given, Record& record) {
  const py::object history = given.attr("history");
  const py::object reasons = py::module_::import("fast_reconf._core").attr("StopReason");
  const std::vector<int> closest = to_vector<int>(given.attr("closest"));
  record = {.seed = given.attr("seed").cast<std::uint64_t>(),
            .front = given.attr("front").cast<Points>(),
            .initial = given.attr("initial").cast<Points>(),
            .closest = to_branches(closest.data(), std::ssize(closest)),
            .violation = given.attr("violation").cast<double>(),
            .evaluations = given.attr("evaluations").cast<std::int64_t>(),
            .seconds = given.attr("seconds").cast<double>(),
            .stop = reasons[given.attr("stop_reason")].cast<StopReason>(),
            .history = {to_vector<std::int64_t>(history.attr("evaluations")),
                        to_vector<double>(history.attr("seconds")),
                        to_values(history.attr("entered").cast<Array<double>>()),
                        to_vector<int>(history.attr("entered_at"))},
            .varied = given.attr("varied").cast<std::vector<bool>>()};
  record.varied.resize(record.front.objectives);
}

}  // namespace reconf::bindings
