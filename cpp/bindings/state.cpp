#include "bindings/bindings.hpp"
#include "restore/contingencies.hpp"
#include "state/violations.hpp"

namespace reconf::bindings {
namespace {

/// The getter of a property that gives one of these as elements x time steps.
auto by_step(std::vector<double> Flows::* field) {
  return [field](const Flows& flows) {
    return view(flows.*field, {(flows.*field).size() / flows.steps, flows.steps},
                py::cast(flows, py::return_value_policy::reference));
  };
}

void bind_flows(py::module_& module) {
  py::class_<Flows>(module, "Flows")
      .def_property_readonly("voltage_pu", by_step(&Flows::voltage_pu))
      .def_property_readonly("current_a", by_step(&Flows::current_a));
  py::class_<Extreme>(module, "Extreme")
      .def_property_readonly("value", column(&Extreme::value))
      .def_property_readonly("step", column(&Extreme::step));
  py::class_<Envelope>(module, "Envelope")
      .def_readonly("lowest_voltage", &Envelope::lowest_voltage)
      .def_readonly("highest_voltage", &Envelope::highest_voltage)
      .def_readonly("highest_current", &Envelope::highest_current)
      .def_readonly("highest_loading", &Envelope::highest_loading)
      .def_property_readonly("losses_kwh", column(&Envelope::losses_kwh))
      .def_property_readonly("tap_position", column(&Envelope::tap_position))
      .def_property_readonly("fed_by", column(&Envelope::fed_by));
  py::class_<Breach>(module, "Breach")
      .def_readonly("kind", &Breach::kind)
      .def_readonly("bus", &Breach::node)
      .def_readonly("branch", &Breach::branch)
      .def_readonly("step", &Breach::step)
      .def_readonly("value", &Breach::value)
      .def_readonly("limit", &Breach::limit);
}

void bind_faults(py::module_& module) {
  using Fault = BranchFaults::Fault;
  py::class_<Contingency>(module, "Contingency")
      .def_readonly("opened", &Contingency::opened)
      .def_readonly("closed", &Contingency::closed)
      .def_property_readonly("waiting", column(&Contingency::waiting))
      .def_readonly("unreachable_kw", &Contingency::unreachable_kw)
      .def_readonly("limited_kw", &Contingency::limited_kw)
      .def_readonly("limit", &Contingency::limit)
      .def_readonly("broken", &Contingency::broken)
      .def_readonly("survivors_loading", &Contingency::survivors_loading);
  py::class_<Fault>(module, "Fault")
      .def_readonly("branch", &Fault::branch)
      .def_readonly("contingency", &Fault::contingency)
      .def_readonly("ens_kwh", &Fault::ens_kwh);
  py::class_<BranchFaults>(module, "BranchFaults")
      .def_readonly("faults", &BranchFaults::faults)
      .def_readonly("contingencies", &BranchFaults::contingencies)
      .def_property_readonly("outage_h", column(&BranchFaults::outage_h));
}

Configuration configuration_of(const NetworkModel& network, const Array<bool>& closed) {
  if (closed.size() != std::ssize(network.branches())) throw py::value_error("wrong size");
  return {network, closed.data()};
}

}  // namespace

void bind_state(py::module_& module) {
  using Self = const Configuration&;
  bind_flows(module);
  bind_faults(module);
  py::class_<Configuration>(module, "Configuration")
      .def(py::init(&configuration_of), "network"_a, "closed"_a, py::keep_alive<1, 2>())
      .def(
          "flows", [](Self self) { return Flows(self.network(), self.edges()); },
          py::call_guard<py::gil_scoped_release>())
      .def(
          "envelope",
          [](Self self, std::size_t most_cells, const Progress& progress) {
            return run_alone(progress, [&](Control& control) {
              return envelope_of(self, control, most_cells, &control);
            });
          },
          "most_cells"_a = kMaxCellsAtOnce, "progress"_a = py::none())
      .def_property_readonly("tapped", [](Self self) { return self.network().reduction.tapped; })
      .def("violations", &violations_of, "envelope"_a)
      .def(
          "faults",
          [](Self self, bool within_limits, const Progress& progress) {
            return run_alone(progress, [&](Control& control) {
              const NetworkModel& network = self.network();
              return list_branch_faults(network.reduction, network.model, self.edges().data(),
                                        control, within_limits);
            });
          },
          "within_limits"_a, "progress"_a);
}

}  // namespace reconf::bindings
