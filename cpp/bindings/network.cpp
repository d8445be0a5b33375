#include "bindings/bindings.hpp"
#include "evaluate/kernels.hpp"
#include "evaluate/meshed_taps.hpp"
#include "evaluate/rough_drop.hpp"
#include "grid/split_lines.hpp"
#include "grid/topology_error.hpp"
#include "solve/rows.hpp"
#include "state/as_reliable.hpp"

namespace reconf::bindings {
namespace {

void bind_topology_error(py::module_& module) {
  py::class_<TopologyError>(module, "NotRadial")
      .def_readonly("loop", &TopologyError::loop)
      .def_readonly("unsupplied", &TopologyError::unsupplied);
  module.attr("TopologyError") = py::exception<TopologyError>(module, "TopologyError");
  module.attr("TopologyError").doc() = "Its one argument is a `NotRadial`.";
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is pybind11's
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const TopologyError& error) {
      py::set_error(py::module_::import("fast_reconf._core").attr("TopologyError"),
                    py::cast(error, py::return_value_policy::copy));
    }
  });
}

std::vector<std::string_view> kernel_names() {
  std::vector<std::string_view> names;
  for (const Kernel& kernel : available_kernels()) names.push_back(kernel.name);
  return names;
}

std::vector<int> spare_buses(const NetworkModel& network) {
  std::vector<int> buses;
  for (int bus = 0; bus < std::ssize(network.reduction.node_of); ++bus) {
    if (network.model.grid.nodes[network.reduction.node_of[bus]].spare) buses.push_back(bus);
  }
  return buses;
}

Evaluated evaluate(const NetworkModel& network, const Array<bool>& closed,
                   const std::vector<Objective>& objectives, bool within_limits, int threads,
                   const Progress& progress) {
  if (closed.ndim() != 2 || closed.shape(1) != std::ssize(network.branches()) ||
      objectives.empty()) {
    throw py::value_error("wrong shape");
  }
  const bool* states = closed.data();
  const std::size_t rows = closed.shape(0);
  Evaluated found;
  run_to_end(threads, progress, [&](ThreadPool& pool) {
    found = evaluate_rows(network, states, rows, objectives, within_limits, pool);
  });
  return found;
}

std::optional<std::size_t> first_reliable(const NetworkModel& network,
                                          const std::vector<OpenBranches>& rows, double ceiling,
                                          int threads, const Progress& progress) {
  std::optional<std::size_t> first;
  run_to_end(threads, progress,
             [&](ThreadPool& pool) { first = first_as_reliable(network, rows, ceiling, pool); });
  return first;
}

std::optional<double> losses_as_operated(const NetworkModel& network) {
  return run_alone(std::nullopt, [&](const Control& control) {
    return operated_losses(network.reduction, control);
  });
}

}  // namespace

void bind_network(py::module_& module) {
  using Self = const NetworkModel&;
  bind_topology_error(module);
  module.def("kernels", &kernel_names);
  py::class_<Evaluated>(module, "Evaluated")
      .def_property_readonly("values",
                             [](const Evaluated& self) {
                               return py::array_t<double>({self.violations.size(), self.objectives},
                                                          self.values.data());
                             })
      .def_property_readonly("violations", column(&Evaluated::violations))
      .def_readonly("not_radial", &Evaluated::not_radial);
  py::class_<NetworkModel>(module, "NetworkModel")
      .def(py::init(&model_of), "data"_a, "kernel"_a)
      .def_property_readonly("node_of", [](Self self) { return self.reduction.node_of; })
      .def_property_readonly("edge_of", [](Self self) { return self.reduction.edge_of; })
      .def_property_readonly("load_kw", [](Self self) { return self.reduction.load_kw; })
      .def_property_readonly("peak_step", [](Self self) { return self.reduction.peak_step; })
      .def_property_readonly("tapped", [](Self self) { return self.reduction.tapped; })
      .def_property_readonly("lines_with_a_choice",
                             [](Self self) { return lines_with_a_choice(self.reduction); })
      .def("with_split_lines", &NetworkModel::with_split_lines)
      .def("with_turned", &NetworkModel::with_turned, "lines"_a)
      .def_property_readonly("spare_buses", &spare_buses)
      .def_readonly("parallel_groups", &NetworkModel::parallel_groups)
      .def("rough_drop", [](Self self) { return rough_drop(self.model.grid); })
      .def("operated_losses", &losses_as_operated)
      .def("evaluate", &evaluate, "closed"_a, "objectives"_a, "within_limits"_a, "threads"_a,
           "progress"_a = py::none())
      .def("first_as_reliable", &first_reliable, "open_branches"_a, "ceiling"_a, "threads"_a,
           "progress"_a = py::none());
}

}  // namespace reconf::bindings
