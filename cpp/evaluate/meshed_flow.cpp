#include "evaluate/meshed_flow.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "grid/parallel.hpp"

namespace reconf {
namespace {

constexpr int kMostIterations = 300;
constexpr double kSettledVoltage = 1e-9;
// Added to each link, far below any real impedance, so that a loop without one has a solution.
constexpr double kLeastImpedance = 1e-13;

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
      row.shunt += branch.half_shunt / (out % 2 == 0 ? branch.ratio * branch.ratio : 1);
    } else if (branch.switchable && !branch.opens[out % 2]) {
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
  if (links_.size() > kMostLinks || std::ranges::any_of(buses, unfed)) return false;
  factorise();
  return true;
}

void MeshedFlow::factorise() {
  const std::size_t size = links_.size();
  const std::vector<Complex> nothing(rows_.size());
  matrix_.resize(size * size);
  for (const int link : links_) series_[link] = 0;
  for (std::size_t column = 0; column < size; ++column) {
    series_[links_[column]] = 1;
    sweep(nothing, 0);
    for (std::size_t row = 0; row < size; ++row) matrix_[row * size + column] = -mismatch(row);
    series_[links_[column]] = 0;
  }
  pivots_.resize(size);
  std::iota(pivots_.begin(), pivots_.end(), 0);
  for (std::size_t k = 0; k < size; ++k) {
    const auto magnitude = [&](std::size_t row) { return std::norm(matrix_[row * size + k]); };
    const auto rest = std::span(pivots_).subspan(k);
    std::swap(pivots_[k], *std::ranges::max_element(rest, {}, magnitude));
    const Complex* pivot = &matrix_[pivots_[k] * size];
    for (const std::size_t below : rest.subspan(1)) {
      Complex* row = &matrix_[below * size];
      if (row[k] == 0.0) continue;
      row[k] /= pivot[k];
      for (std::size_t column = k + 1; column < size; ++column)
        row[column] -= row[k] * pivot[column];
    }
  }
  // The voltages without load, from which the first solution starts.
  sweep(nothing, 1);
  correct_links();
  sweep(nothing, 1);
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
         (branch.z + kLeastImpedance) * series_[b];
}

void MeshedFlow::correct_links() {
  const std::size_t size = links_.size();
  std::vector<Complex> change(size);
  for (std::size_t k = 0; k < size; ++k) {
    change[k] = mismatch(pivots_[k]);
    for (std::size_t j = 0; j < k; ++j) change[k] -= matrix_[pivots_[k] * size + j] * change[j];
  }
  for (std::size_t k = size; k-- > 0;) {
    const Complex* row = &matrix_[pivots_[k] * size];
    for (std::size_t j = k + 1; j < size; ++j) change[k] -= row[j] * change[j];
    change[k] /= row[k];
  }
  for (std::size_t k = 0; k < size; ++k) series_[links_[k]] += change[k];
}

bool MeshedFlow::solve(int step) {
  for (Row& row : rows_) {
    row.power = 0;
    for (const int load : loads_at_[row.bus]) {
      const Demand& demand = network_->loads[load].demand;
      row.power += Complex(demand.p * timeline_->shape(demand.p_shape)[step],
                           demand.q * timeline_->shape(demand.q_shape)[step]);
    }
  }
  std::vector<Complex> draws(rows_.size());
  std::vector<Complex> before(rows_.size());
  bool settled = false;
  for (int round = 0; round < kMostIterations && !settled; ++round) {
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      const Row& row = rows_[at];
      before[at] = row.voltage;
      draws[at] = (std::conj(row.power) / std::norm(row.voltage) + row.shunt) * row.voltage;
    }
    sweep(draws, 1);
    if (!links_.empty()) {
      correct_links();
      sweep(draws, 1);
    }
    settled = true;
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      const double change = std::norm(rows_[at].voltage - before[at]);
      if (!(change < kInfinity)) return false;
      settled = settled && change < kSettledVoltage * kSettledVoltage;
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

std::optional<double> operated_losses(const Network& network, const Timeline& timeline,
                                      const Control& control) {
  std::vector<std::uint8_t> closed;
  closed.reserve(network.branches.size());
  for (const Branch& branch : network.branches) closed.push_back(branch.closed ? 1 : 0);
  std::vector<int> all(closed.size());
  std::iota(all.begin(), all.end(), 0);
  MeshedFlow flow(network, timeline);
  if (!flow.lay_out(closed, all)) return std::nullopt;
  double energy = 0;
  for (int step = 0; step < timeline.steps(); ++step) {
    if (control.cancelled() || !flow.solve(step)) return std::nullopt;
    energy += flow.losses_kw() * timeline.hours()[step];
  }
  return energy;
}

}  // namespace reconf
