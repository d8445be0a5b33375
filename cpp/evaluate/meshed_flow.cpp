#include "evaluate/meshed_flow.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "grid/parallel.hpp"

namespace reconf {
namespace {

constexpr int kMaxMeshedSweeps = 300;
constexpr double kConvergedVoltage = 1e-9, kConvergedVoltageIfRegulated = 1e-12;
// Added to each link, far below any real impedance, so that a loop without one has a solution.
constexpr double kMinImpedance = 1e-13;

}  // namespace

MeshedFlow::MeshedFlow(const Network& network, const Timeline& timeline)
    : network_(&network),
      timeline_(&timeline),
      loads_at_(network.buses.size()),
      series_(network.branches.size()) {
  std::vector<Graph::Link> links;
  for (const Branch& branch : network.branches) {
    links.push_back(branch.bus);
    turns_.push_back(std::polar(branch.ratio, branch.shift));
  }
  graph_ = Graph(network.buses.size(), links);
  for (int k = 0; k < std::ssize(network.loads); ++k) loads_at_[network.loads[k].bus].push_back(k);
}

// ---- The tree and its links

std::vector<int> MeshedFlow::flood(std::span<const std::uint8_t> closed,
                                   std::span<const int> starts) {
  std::vector<int> buses;
  std::vector<bool> met(network_->buses.size());
  const auto take = [&](int branch) {
    taken_[branch] = closed[branch];
    for (const int bus : network_->branches[branch].bus) {
      if (!met[bus]) buses.push_back(bus);
      met[bus] = true;
    }
  };
  taken_.assign(network_->branches.size(), 0);
  for (const int branch : starts) take(branch);
  for (std::size_t next = 0; next < buses.size();) {
    const int bus = buses[next++];
    if (network_->buses[bus].source > 0) continue;
    for (const int arc : graph_.arcs_from(bus)) {
      if (closed[arc / 2] != 0) take(arc / 2);
    }
  }
  return buses;
}

void MeshedFlow::add_row(int bus, int arc, std::span<const std::uint8_t> closed) {
  row_of_[bus] = static_cast<int>(rows_.size());
  Row& row = rows_.emplace_back();
  row.bus = bus;
  row.shunt = network_->buses[bus].shunt;
  for (const int out : graph_.arcs_from(bus)) {
    const Branch& branch = network_->branches[out / 2];
    if (closed[out / 2] != 0) {
      row.shunt += end_admittance(branch, out % 2);
    } else if (branch.hangs_from(out % 2)) {
      const Complex hanging = hanging_admittance(branch, out % 2);
      row.shunt += hanging;
      row.hanging_loss += hanging.real();
    }
  }
  if (arc < 0) {
    row.gain = std::polar(network_->buses[bus].source, network_->buses[bus].angle);
    return;
  }
  const Branch& branch = network_->branches[arc / 2];
  row.parent = row_of_[graph_.tail(arc)];
  row.branch = arc / 2;
  row.gain = arc % 2 == 0 ? 1.0 / turns_[arc / 2] : turns_[arc / 2];
  row.z = refer(branch.z, branch.ratio, 1 - arc % 2).z;
}

bool MeshedFlow::lay_out(std::span<const std::uint8_t> closed, std::span<const int> starts) {
  const std::vector<int> buses = flood(closed, starts);
  row_of_.assign(network_->buses.size(), -1);
  rows_.clear();
  branches_.clear();
  links_.clear();
  for (const int bus : buses) {
    if (network_->buses[bus].source > 0) add_row(bus, -1, closed);
  }
  for (std::size_t next = 0; next < rows_.size();) {
    for (const int arc : graph_.arcs_from(rows_[next++].bus)) {
      if (std::exchange(taken_[arc / 2], 0) == 0) continue;
      branches_.push_back(arc / 2);
      if (row_of_[graph_.head(arc)] < 0) {
        add_row(graph_.head(arc), arc, closed);
      } else {
        links_.push_back(arc / 2);
      }
    }
  }
  const auto draws = [&](int load) {
    return network_->loads[load].demand.p != 0 || network_->loads[load].demand.q != 0;
  };
  const auto unfed = [&](int bus) {
    return row_of_[bus] < 0 && std::ranges::any_of(loads_at_[bus], draws);
  };
  if (links_.size() > kMaxLinks || std::ranges::any_of(buses, unfed)) return false;
  factorise();
  gather_regulators();
  return true;
}

void MeshedFlow::factorise() {
  const std::size_t size = links_.size();
  const std::vector<Complex> nothing(rows_.size());
  impedances_.resize(size);
  for (const int link : links_) series_[link] = 0;
  for (std::size_t column = 0; column < size; ++column) {
    series_[links_[column]] = 1;
    sweep(nothing, 0);
    for (std::size_t row = 0; row < size; ++row) impedances_(row, column) = -mismatch(row);
    series_[links_[column]] = 0;
  }
  impedances_.factorise();
  solve_linear(nothing, 1);  // the voltages without load, from which the first solution starts
}

void MeshedFlow::gather_regulators() {
  control_.members.clear();
  for (const Regulator& each : network_->regulators) {
    const int row = row_of_[each.bus];
    if (row >= 0 && rows_[row].parent >= 0) control_.members.push_back({&each, row});
  }
  if (control_.members.empty()) return;
  std::vector<Complex> unloaded;
  unloaded.reserve(control_.members.size());
  for (const auto& member : control_.members) unloaded.push_back(rows_[member.place].voltage);
  std::vector<Complex> draws(rows_.size());
  control_.set_slopes([&](std::size_t i, std::size_t j) {
    if (i == 0) {  // a new column: the voltages that one kvar at member j adds
      draws[control_.members[j].place] = Complex(0, 1) / std::conj(unloaded[j]);
      solve_linear(draws, 0);
      draws[control_.members[j].place] = 0;
    }
    return 2 * (std::conj(unloaded[i]) * rows_[control_.members[i].place].voltage).real();
  });
  solve_linear(draws, 1);
}

// ---- Solving

void MeshedFlow::sweep(const std::vector<Complex>& draws, double times) {
  for (std::size_t at = 0; at < rows_.size(); ++at) rows_[at].drawn = draws[at];
  for (const int link : links_) {
    const auto [from, to] = network_->branches[link].bus;
    rows_[row_of_[from]].drawn += series_[link] / std::conj(turns_[link]);
    rows_[row_of_[to]].drawn -= series_[link];
  }
  for (std::size_t at = rows_.size(); at-- > 0;) {
    if (rows_[at].parent < 0) break;  // the supplies come first
    rows_[rows_[at].parent].drawn += std::conj(rows_[at].gain) * rows_[at].drawn;
  }
  for (Row& row : rows_) {
    row.voltage = row.parent < 0 ? row.gain * times
                                 : row.gain * rows_[row.parent].voltage - row.z * row.drawn;
  }
}

Complex MeshedFlow::mismatch(std::size_t link) const {
  const int b = links_[link];
  const Branch& branch = network_->branches[b];
  return rows_[row_of_[branch.bus[0]]].voltage / turns_[b] - rows_[row_of_[branch.bus[1]]].voltage -
         (branch.z + kMinImpedance) * series_[b];
}

void MeshedFlow::solve_linear(const std::vector<Complex>& draws, double times) {
  sweep(draws, times);
  if (links_.empty()) return;
  const auto& change = impedances_.solve([&](std::size_t link) { return mismatch(link); });
  for (std::size_t k = 0; k < links_.size(); ++k) series_[links_[k]] += change[k];
  sweep(draws, times);
}

bool MeshedFlow::solve(int step) {
  for (Row& row : rows_) {
    row.power = {};
    for (const int load : loads_at_[row.bus])
      timeline_->add(network_->loads[load], step, row.power);
  }
  const auto flow = [&] {
    control_.sum_by_place([&](int row) -> double& { return rows_[row].regulated_q; });
    if (iterate()) return true;
    for (const int link : links_) series_[link] = 0;
    solve_linear(std::vector<Complex>(rows_.size()), 1);  // a sound start for the next try
    return false;
  };
  return control_.solve_step(flow, [&](int row) { return std::norm(rows_[row].voltage); });
}

bool MeshedFlow::iterate() {
  const double enough = control_.members.empty() ? kConvergedVoltage : kConvergedVoltageIfRegulated;
  std::vector<Complex> draws(rows_.size());
  std::vector<Complex> before(rows_.size());
  bool settled = false;
  for (int round = 0; round < kMaxMeshedSweeps && !settled; ++round) {
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      const Row& row = rows_[at];
      before[at] = row.voltage;
      const double v2 = std::norm(row.voltage);
      const Complex power = row.power.at(v2) - Complex(0, row.regulated_q);
      draws[at] = (std::conj(power) / v2 + row.shunt) * row.voltage;
    }
    solve_linear(draws, 1);
    settled = true;
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      const double change = std::norm(rows_[at].voltage - before[at]);
      if (!(change < kInfinity)) return false;
      settled = settled && change < enough * enough;
    }
  }
  for (const Row& row : rows_) {
    if (row.parent < 0) continue;
    const bool feeds_to_end = network_->branches[row.branch].bus[1] == row.bus;
    series_[row.branch] = feeds_to_end ? row.drawn : -row.drawn * std::conj(row.gain);
  }
  return settled;
}

// ---- Results

std::array<MeshedFlow::End, 2> MeshedFlow::ends(int branch) const {
  const Branch& each = network_->branches[branch];
  const Complex from = rows_[row_of_[each.bus[0]]].voltage / turns_[branch];
  const Complex to = rows_[row_of_[each.bus[1]]].voltage;
  const auto size = [](Complex value) { return std::sqrt(std::norm(value)); };
  return {End{size(from), size(series_[branch] + each.half_shunt * from)},
          End{size(to), size(series_[branch] - each.half_shunt * to)}};
}

double MeshedFlow::current_a(int branch) const {
  const auto [from, to] = ends(branch);
  return std::max(from.current, to.current) * network_->branches[branch].amperes[1];
}

double MeshedFlow::loading(int branch) const {
  const Branch& each = network_->branches[branch];
  if (!each.rated()) return 0;
  const auto at = ends(branch);
  const auto share = [&](int end) {
    return at[end].current * each.amperes[end] / each.limit_a(end, at[end].voltage);
  };
  return std::max(share(0), share(1));
}

double MeshedFlow::losses_kw() const {
  double sum = 0;
  for (const Row& row : rows_) sum += row.hanging_loss * std::norm(row.voltage);
  for (const int b : branches_) {
    const Branch& branch = network_->branches[b];
    const double from = std::norm(rows_[row_of_[branch.bus[0]]].voltage) / std::norm(turns_[b]);
    const double to = std::norm(rows_[row_of_[branch.bus[1]]].voltage);
    sum += branch.z.real() * std::norm(series_[b]) + branch.half_shunt.real() * (from + to);
  }
  return sum;
}

int MeshedFlow::arc_into(int row) const {
  const int branch = rows_[row].branch;
  return branch < 0 ? -1
                    : 2 * branch + (network_->branches[branch].bus[1] == rows_[row].bus ? 0 : 1);
}

Complex MeshedFlow::current_into(int branch, int end) const {
  const Branch& each = network_->branches[branch];
  const Complex own = rows_[row_of_[each.bus[end]]].voltage;
  if (end == 1) return each.half_shunt * own - series_[branch];
  return (each.half_shunt * own / turns_[branch] + series_[branch]) / std::conj(turns_[branch]);
}

}  // namespace reconf
