#include <cmath>
#include <numbers>
#include <string>

#include "bindings/bindings.hpp"
#include "evaluate/kernels.hpp"
#include "evaluate/rough_drop.hpp"
#include "grid/topology_error.hpp"

namespace reconf::bindings {
namespace {

/// The columns of one of the validated tables, all of one length.
class Table {
 public:
  Table(const py::object& data, const char* name, const char* any_column)
      : table_(data.attr(name)), rows_(py::len(table_.attr(any_column))) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }

  template <class T = double>
  [[nodiscard]] std::vector<T> column(const char* name) const {
    const auto array = table_.attr(name).cast<Array<T>>();
    if (static_cast<std::size_t>(array.size()) != rows_) throw py::value_error("ragged table");
    std::vector<T> cells(array.data(), array.data() + rows_);
    return cells;
  }

 private:
  py::object table_;
  std::size_t rows_;
};

std::vector<Bus> read_buses(const Table& table) {
  const auto source = table.column("source_pu");
  const auto v_min = table.column("v_min_pu");
  const auto v_max = table.column("v_max_pu");
  const auto kw = table.column("shunt_kw");
  const auto kvar = table.column("shunt_kvar");
  const auto degree = table.column("source_degree");
  std::vector<Bus> buses(table.rows());
  for (std::size_t k = 0; k < buses.size(); ++k) {
    buses[k] = {std::isnan(source[k]) ? 0 : source[k],
                v_min[k],
                v_max[k],
                {kw[k], -kvar[k]},
                degree[k] * kDegree};
  }
  return buses;
}

std::vector<Branch> read_branches(const Table& table, const std::vector<double>& kv) {
  const std::array bus = {table.column<int>("from_bus"), table.column<int>("to_bus")};
  const std::array device = {table.column<int>("from_device"), table.column<int>("to_device")};
  const auto r = table.column("r_ohm");
  const auto x = table.column("x_ohm");
  const auto g = table.column("g_us");
  const auto b = table.column("b_us");
  const auto ratio = table.column("ratio");
  const auto shift = table.column("shift_degree");
  const auto max_a = table.column("max_a");
  const auto from_max_a = table.column("from_max_a");
  const auto max_kva = table.column("max_kva");
  const auto from_max_kva = table.column("from_max_kva");
  const auto allowed_loading = table.column("allowed_loading");
  const auto failures = table.column("failures_per_year");
  const auto repair_h = table.column("repair_h");
  const auto opens_at = table.column<unsigned>("opens_at");
  const auto closed = table.column<bool>("closed");
  const auto switchable = table.column<bool>("switchable");
  std::vector<Branch> branches(table.rows());
  for (std::size_t k = 0; k < branches.size(); ++k) {
    const double to_kv = kv.at(bus[1][k]);
    const double from_kv = kv.at(bus[0][k]);
    const double base_ohm = 1000 * to_kv * to_kv;
    const double amperes = 1 / (std::numbers::sqrt3 * to_kv);
    const bool own_limit = !std::isnan(from_max_a[k]);  // else the to end's holds for both
    const double turns = own_limit ? ratio[k] * from_kv / to_kv : 1;
    branches[k] = {
        .bus = {bus[0][k], bus[1][k]},
        .z = Complex(r[k], x[k]) / base_ohm,
        .half_shunt = Complex(g[k], b[k]) * (0.5e-6 * base_ohm),
        .ratio = ratio[k],
        .shift = std::remainder(shift[k], 360) * kDegree,
        .amperes = {amperes / turns, amperes},
        .max_a = {own_limit ? from_max_a[k] : max_a[k], max_a[k]},
        .max_kva = {std::isnan(from_max_kva[k]) ? max_kva[k] : from_max_kva[k], max_kva[k]},
        .allowed_loading = allowed_loading[k],
        .failures = failures[k],
        .repair_h = repair_h[k],
        .device = {kDevices.at(device[0][k]), kDevices.at(device[1][k])},
        .opens = {(opens_at[k] & 1U) != 0, (opens_at[k] & 2U) != 0},
        .closed = closed[k],
        .switchable = switchable[k],
        .low_end = from_kv == to_kv ? -1 : static_cast<int>(to_kv < from_kv)};
  }
  return branches;
}

std::vector<Load> read_loads(const Table& table) {
  const auto bus = table.column<int>("bus");
  const auto p = table.column("p_kw");
  const auto q = table.column("q_kvar");
  const auto profile = table.column<int>("profile");
  const auto q_profile = table.column<int>("q_profile");
  const auto customers = table.column("customers");
  const std::array current = {table.column("p_current_share"), table.column("q_current_share")};
  const std::array impedance = {table.column("p_impedance_share"),
                                table.column("q_impedance_share")};
  std::vector<Load> loads(table.rows());
  for (std::size_t k = 0; k < loads.size(); ++k) {
    loads[k] = {bus[k],
                {p[k], q[k], profile[k] + 1, q_profile[k] + 1},
                customers[k],
                {current[0][k], current[1][k]},
                {impedance[0][k], impedance[1][k]}};
  }
  return loads;
}

std::vector<Regulator> read_regulators(const Table& table) {
  const auto bus = table.column<int>("bus");
  const auto voltage = table.column("held_pu");
  const auto absorbed = table.column("max_absorbed_kvar");
  const auto injected = table.column("max_injected_kvar");
  std::vector<Regulator> regulators;
  for (std::size_t k = 0; k < table.rows(); ++k) {
    if (std::isnan(voltage[k])) continue;
    if (!(-absorbed[k] <= injected[k])) throw py::value_error("no reactive power is allowed");
    regulators.push_back({bus[k], voltage[k], -absorbed[k], injected[k]});
  }
  return regulators;
}

std::unique_ptr<Core> make_core(const py::object& data, const std::string& kernel_name) {
  const Table buses(data, "buses", "kv");
  const Table loads(data, "loads", "bus");
  const py::object settings = data.attr("settings");
  const auto [losses, ens, switching] = data.attr("prices").cast<std::array<double, 3>>();
  Network network{read_buses(buses),
                  read_branches(Table(data, "branches", "ratio"), buses.column("kv")),
                  read_loads(loads),
                  read_regulators(loads),
                  {settings.attr("remote_h").cast<double>(),
                   settings.attr("manual_h").cast<double>(), settings.attr("backfeed").cast<bool>(),
                   settings.attr("ens_load").cast<std::string>() == "mean",
                   settings.attr("emergency_loading").cast<double>(),
                   settings.attr("emergency_v_min_pu").cast<std::optional<double>>()},
                  {losses, ens, switching}};
  const auto hours = data.attr("profiles").attr("hours").cast<Array<double>>();
  const auto values = data.attr("profiles").attr("values").cast<Array<double>>();
  auto timeline = std::make_shared<const Timeline>(std::span(hours.data(), hours.size()),
                                                   std::span(values.data(), values.size()));
  for (const Kernel& kernel : available_kernels()) {
    if (kernel.name != kernel_name) continue;
    return std::make_unique<Core>(Reduction(std::move(network), std::move(timeline)), kernel.sweep);
  }
  throw py::value_error("no such kernel");
}

/// The same network with these branches switched on their own, whatever runs in parallel.
std::unique_ptr<Core> with_apart(const Core& core, const std::vector<int>& branches) {
  Network network = core.reduction.network;
  for (const int branch : branches) network.branches.at(branch).apart = true;
  return std::make_unique<Core>(Reduction(std::move(network), core.model.grid.timeline),
                                core.model.sweep.kernel);
}

std::vector<int> spare_buses(const Core& core) {
  std::vector<int> buses;
  for (int bus = 0; bus < std::ssize(core.reduction.node_of); ++bus) {
    if (core.model.grid.nodes[core.reduction.node_of[bus]].spare) buses.push_back(bus);
  }
  return buses;
}

void bind_topology_error(py::module_& module) {
  module.attr("TopologyError") = py::exception<TopologyError>(module, "TopologyError");
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is pybind11's
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const TopologyError& error) {
      py::set_error(py::module_::import("fast_reconf._core").attr("TopologyError"),
                    py::make_tuple(error.loop, error.unsupplied));
    }
  });
}

}  // namespace

std::vector<std::uint8_t> Core::radial_edges(const Array<bool>& closed) const {
  if (closed.size() != std::ssize(reduction.network.branches)) throw py::value_error("wrong size");
  std::vector<std::uint8_t> edges;
  reduction.edge_states(closed.data(), edges);
  reduction.require_radial(edges);
  return edges;
}

py::class_<Core> bind_network(py::module_& module) {
  bind_topology_error(module);
  module.def("kernels", [] {
    std::vector<std::string_view> names;
    for (const Kernel& kernel : available_kernels()) names.push_back(kernel.name);
    return names;
  });
  return py::class_<Core>(module, "Core")
      .def(py::init(&make_core), py::arg("data"), py::arg("kernel"))
      .def_property_readonly("node_of", [](const Core& core) { return core.reduction.node_of; })
      .def_property_readonly("edge_of", [](const Core& core) { return core.reduction.edge_of; })
      .def_property_readonly("peak_step", [](const Core& core) { return core.reduction.peak_step; })
      .def_property_readonly("spare_buses", &spare_buses)
      .def("rough_drop", [](const Core& core) { return rough_drop(core.model.grid); })
      .def("with_apart", &with_apart, py::arg("branches"))
      .def(
          "require_radial",
          [](const Core& core, const Array<bool>& closed) { (void)core.radial_edges(closed); },
          py::arg("closed"));
}

}  // namespace reconf::bindings
