// From the validated tables to the core's network, in per unit.

#include <cmath>
#include <map>
#include <numbers>
#include <string>

#include "bindings/bindings.hpp"
#include "evaluate/kernels.hpp"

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

std::optional<double> given(double cell) {
  return std::isnan(cell) ? std::nullopt : std::optional(cell);
}

std::vector<Bus> read_buses(const Table& table, std::optional<double> emergency_v_min) {
  const auto source = table.column("source_pu");
  const auto v_min = table.column("v_min_pu");
  const auto v_max = table.column("v_max_pu");
  const auto kw = table.column("shunt_kw");
  const auto kvar = table.column("shunt_kvar");
  const auto degree = table.column("source_degree");
  const auto kv = table.column("kv");
  const auto low = table.column("emergency_v_min_pu");
  const auto high = table.column("emergency_v_max_pu");
  std::vector<Bus> buses(table.rows());
  for (std::size_t k = 0; k < buses.size(); ++k) {
    buses[k] = {std::isnan(source[k]) ? 0 : source[k],
                v_min[k],
                v_max[k],
                {kw[k], -kvar[k]},
                degree[k] * kDegree,
                kv[k],
                given(low[k]) ? low[k] : emergency_v_min,
                given(high[k])};
  }
  return buses;
}

/// What the device of each code in the tables can do.
std::vector<Abilities> device_abilities() {
  const std::map<std::string, Abilities> by_name = {{"none", 0},
                                                    {"manual", kManual},
                                                    {"remote", kManual | kRemote},
                                                    {"fuse", kManual | kTrips},
                                                    {"breaker", kManual | kRemote | kTrips}};
  std::vector<Abilities> by_code;
  for (const py::handle name : py::module_::import("fast_reconf._model.data").attr("DEVICES")) {
    by_code.push_back(by_name.at(name.cast<std::string>()));
  }
  return by_code;
}

std::vector<Branch> read_branches(const Table& table, const std::vector<double>& kv,
                                  double emergency) {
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
  const auto emergency_loading = table.column("emergency_loading");
  const auto either_end = table.column<bool>("either_end");
  const auto failures = table.column("failures_per_year");
  const auto repair_h = table.column("repair_h");
  const auto opens_at = table.column<unsigned>("opens_at");
  const auto closed = table.column<bool>("closed");
  const auto switchable = table.column<bool>("switchable");
  const std::vector<Abilities> abilities = device_abilities();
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
        .emergency_loading = given(emergency_loading[k]).value_or(emergency),
        .from_rated_apart = own_limit,
        .failures = failures[k],
        .repair_h = repair_h[k],
        .device = {abilities.at(device[0][k]), abilities.at(device[1][k])},
        .opens = {(opens_at[k] & 1U) != 0, (opens_at[k] & 2U) != 0},
        .closed = closed[k],
        .switchable = switchable[k],
        .either_end = either_end[k],
        .low_end = from_kv == to_kv ? -1 : static_cast<int>(to_kv < from_kv)};
  }
  return branches;
}

void read_taps(const Table& table, Network& network) {
  const auto step = table.column("tap_step");
  const auto position = table.column("tap_position");
  const auto neutral = table.column("tap_neutral");
  const auto min = table.column("tap_min");
  const auto max = table.column("tap_max");
  const auto side = table.column<int>("tap_side");
  const auto bus = table.column<int>("tap_bus");
  const auto voltage = table.column("tap_set_pu");
  const auto band = table.column("tap_band_pu");
  const auto r = table.column("tap_r_ohm");
  const auto x = table.column("tap_x_ohm");
  for (std::size_t k = 0; k < table.rows(); ++k) {
    if (std::isnan(step[k])) continue;
    if (!(min[k] <= max[k])) throw py::value_error("no tap position is allowed");
    Branch& branch = network.branches[k];
    branch.tap = {step[k], position[k], neutral[k], min[k], max[k], side[k] == 2 ? 1 : 0};
    if (std::isnan(voltage[k])) continue;
    const double kv = network.buses.at(bus[k]).kv;
    branch.controller = {bus[k], voltage[k], band[k], Complex(r[k], x[k]) / (1000 * kv * kv)};
  }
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

}  // namespace

NetworkModel model_of(const NetworkData& data, const std::string& kernel_name) {
  const Table buses(data, "buses", "kv");
  const Table loads(data, "loads", "bus");
  const py::object settings = data.attr("settings");
  const py::object prices = data.attr("prices");
  const Table branches(data, "branches", "ratio");
  Network network{
      read_buses(buses, settings.attr("emergency_v_min_pu").cast<std::optional<double>>()),
      read_branches(branches, buses.column("kv"),
                    settings.attr("emergency_loading").cast<double>()),
      read_loads(loads),
      read_regulators(loads),
      {settings.attr("remote_h").cast<double>(), settings.attr("manual_h").cast<double>(),
       settings.attr("backfeed").cast<bool>(),
       settings.attr("ens_load").cast<std::string>() == "mean"},
      {prices.attr("losses").cast<double>(), prices.attr("ens").cast<double>(),
       prices.attr("switching").cast<double>()}};
  if (settings.attr("tap_control").cast<bool>()) read_taps(branches, network);
  const auto hours = data.attr("profiles").attr("hours").cast<Array<double>>();
  const auto values = data.attr("profiles").attr("values").cast<Array<double>>();
  auto timeline = std::make_shared<const Timeline>(std::span(hours.data(), hours.size()),
                                                   std::span(values.data(), values.size()));
  for (const Kernel& kernel : available_kernels()) {
    if (kernel.name == kernel_name) return {std::move(network), std::move(timeline), kernel.sweep};
  }
  throw py::value_error("no such kernel");
}

}  // namespace reconf::bindings
