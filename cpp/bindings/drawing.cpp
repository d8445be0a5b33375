#include "bindings/bindings.hpp"
#include "drawing/embedding.hpp"
#include "drawing/feeder_map.hpp"
#include "state/envelope.hpp"

namespace reconf::bindings {

void bind_drawing(py::module_& module) {
  using Given = const NetworkModel&;
  py::class_<FeederMap>(module, "FeederMap")
      .def(py::init([](Given network, const Envelope& envelope) {
             return FeederMap(network.reduction, envelope.fed_by);
           }),
           "network"_a, "envelope"_a)
      .def_property_readonly("head", column(&FeederMap::head))
      .def_readonly("order", &FeederMap::order);
  module.def(
      "colour_feeders",
      [](Given network, const std::vector<std::vector<int>>& maps,
         const std::vector<Complex>& places, int colours) {
        if (colours < 1) throw py::value_error("no colour");
        return colour_feeders(network.reduction.network, maps, places, colours);
      },
      "network"_a, "maps"_a, "places"_a, "colours"_a);
  module.def(
      "place_buses",
      [](Given network, const std::vector<Complex>& known) {
        return place_buses(network.reduction.network, known);
      },
      "network"_a, "known"_a, py::call_guard<py::gil_scoped_release>());
}

}  // namespace reconf::bindings
