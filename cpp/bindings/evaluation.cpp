#include "bindings/bindings.hpp"
#include "evaluate/detail.hpp"
#include "restore/contingencies.hpp"
#include "solve/batch.hpp"

namespace reconf::bindings {
namespace {

py::tuple evaluate_many(const Core& core, const Array<bool>& closed, const std::vector<int>& codes,
                        bool within_limits, int threads, const py::object& progress) {
  if (closed.ndim() != 2 || closed.shape(1) != std::ssize(core.reduction.network.branches)) {
    throw py::value_error("wrong shape");
  }
  const auto objectives = to_objectives(codes);
  py::array_t<double> values({closed.shape(0), py::ssize_t_cast(codes.size())});
  py::array_t<double> violations(closed.shape(0));
  const auto value_cells = writable(values);
  const auto violation_cells = writable(violations);
  const bool* states = closed.data();
  std::optional<std::size_t> not_radial;
  run_to_end(threads, progress, [&](ThreadPool& pool) {
    not_radial = evaluate_batch(core.reduction, core.model, states, objectives, within_limits,
                                value_cells, violation_cells, pool);
  });
  return py::make_tuple(values, violations, not_radial);
}

py::tuple detail(const Core& core, const Array<bool>& closed) {
  const auto edges = core.radial_edges(closed);
  const py::ssize_t buses = std::ssize(core.reduction.network.buses);
  const py::ssize_t steps = core.model.grid.timeline->steps();
  py::array_t<double> voltage({buses, steps});
  py::array_t<double> current({closed.size(), steps});
  py::array_t<double> losses(closed.size());
  py::array_t<int> fed_by(buses);
  py::array_t<double> loading(closed.size());
  py::array_t<int> loading_step(closed.size());
  py::array_t<double> limit(closed.size());
  const Detail cells{writable(voltage), writable(current),      writable(losses), writable(fed_by),
                     writable(loading), writable(loading_step), writable(limit)};
  {
    const py::gil_scoped_release unlocked;
    solve_in_detail(core.reduction, core.model, edges.data(), cells);
  }
  return py::make_tuple(voltage, current, losses, fed_by, loading, loading_step, limit);
}

py::object describe(const std::optional<Breach>& breach) {
  if (!breach) return py::none();
  return py::make_tuple(static_cast<int>(breach->kind), breach->node, breach->branch, breach->value,
                        breach->limit);
}

py::tuple contingencies(const Core& core, const Array<bool>& closed) {
  const auto edges = core.radial_edges(closed);
  BranchFaults found;
  run_to_end(1, py::none(), [&](ThreadPool& pool) {
    pool.run(1, [&](std::size_t, int) {
      found = list_branch_faults(core.reduction, core.model, edges.data(), pool.control());
    });
  });
  py::list faults;
  for (const auto& [branch, contingency, ens] : found.faults)
    faults.append(py::make_tuple(branch, contingency, ens));
  py::list zones;
  for (const Contingency& each : found.contingencies) {
    const py::array_t<int> waiting(std::ssize(each.waiting), each.waiting.data());
    zones.append(py::make_tuple(each.opened, each.closed, waiting, each.unreachable_kw,
                                each.limited_kw, describe(each.limit), describe(each.broken)));
  }
  return py::make_tuple(faults, zones,
                        py::array_t<double>(std::ssize(found.outage_h), found.outage_h.data()));
}

bool exceeds(const Core& core, const Array<bool>& closed, double ceiling) {
  const auto edges = core.radial_edges(closed);
  const py::gil_scoped_release released;
  return limited_ens_exceeds(core.model, edges.data(), ceiling);
}

}  // namespace

std::vector<Objective> to_objectives(const std::vector<int>& codes) {
  if (codes.empty()) throw py::value_error("no objective");
  std::vector<Objective> objectives;
  for (const int code : codes) {
    if (code < 0 || code >= kObjectiveKinds) throw py::value_error("no such objective");
    objectives.push_back(static_cast<Objective>(code));
  }
  return objectives;
}

void bind_evaluation(py::class_<Core>& core) {
  core.def("evaluate_many", &evaluate_many, py::arg("closed"), py::arg("objectives"),
           py::arg("within_limits"), py::arg("threads"), py::arg("progress"))
      .def("detail", &detail, py::arg("closed"))
      .def("limited_ens_exceeds", &exceeds, py::arg("closed"), py::arg("ceiling"))
      .def("contingencies", &contingencies, py::arg("closed"));
}

}  // namespace reconf::bindings
