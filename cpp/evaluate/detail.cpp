#include "evaluate/detail.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <stdexcept>

#include "grid/parallel.hpp"

namespace reconf {
namespace {

/// Records the power flow of each feeder, and adds the branches that are not among its edges.
class DetailRecorder final : public FlowRecorder {
 public:
  DetailRecorder(const Reduction& reduction, const Model& model, const Detail& detail)
      : reduction_(reduction),
        network_(reduction.network),
        grid_(model.grid),
        timeline_(*grid_.timeline),
        steps_(timeline_.steps()),
        detail_(detail),
        power_flow_(model.make_power_flow()),
        buses_of_(grid_.nodes.size()) {
    for (int bus = 0; bus < std::ssize(network_.buses); ++bus) {
      buses_of_[reduction.node_of[bus]].push_back(bus);
    }
    for (const int b : reduction.couplers) {
      for (const int bus : network_.branches[b].bus) drawn_[bus].resize(steps_);
    }
  }

  void solve(const std::uint8_t* closed) {
    std::ranges::fill(detail_.current_a, 0);
    std::ranges::fill(detail_.losses_kwh, 0);
    std::ranges::fill(detail_.fed_by, Detail::kDead);
    std::ranges::fill(detail_.voltage_pu, std::numeric_limits<double>::quiet_NaN());
    std::ranges::fill(detail_.loading, 0);
    std::ranges::fill(detail_.loading_step, 0);
    std::ranges::fill(detail_.limit_a, kInfinity);
    for (const int b : reduction_.tapped) {
      std::ranges::fill(taps_of(b), network_.branches[b].tap.position);
    }
    Feeder feeder(grid_);
    for (const int root : grid_.roots) {
      if (!feeder.build(root, closed)) throw std::invalid_argument("not radial");
      solve_feeder(feeder);
    }
    for (int b = 0; b < std::ssize(network_.branches); ++b) {
      const Branch& branch = network_.branches[b];
      const int e = reduction_.edge_of[b];
      if (e < 0 && branch.closed) record_bypassed(b);
      if (e < 0 || closed[e] != 0) continue;
      for (const int end : {0, 1}) {
        if (!branch.hangs_from(end)) continue;
        record_shunt(b, end, hanging_admittance(branch, end), hanging_current(branch, end));
      }
    }
    share_among_couplers();
  }

  void record_regulator(const Regulator& regulator, std::span<const double> kvar) override {
    Complex* passed_on = drawn(regulator.bus);
    for (std::size_t t = 0; passed_on != nullptr && t < steps_; ++t) {
      passed_on[t] -= Complex(0, kvar[t]);
    }
  }

  void record_taps(const Edge& edge, std::span<const double> offsets) override {
    for (const Member& member : edge.members) {
      if (member.branch.tap.step == 0) continue;
      std::ranges::transform(offsets, taps_of(member.index).begin(), [&](double offset) {
        return member.branch.tap.raised(member.own(edge.taps->end), offset);
      });
    }
  }

  void record_node(int node, std::span<const double> voltage_pu) override {
    for (const int bus : buses_of_[node]) std::ranges::copy(voltage_pu, &voltage(bus, 0));
  }

  void record_branch(const Member& member, std::span<const BranchFlow> flows) override {
    const std::array passed_on = {drawn(member.branch.bus[0]), drawn(member.branch.bus[1])};
    for (std::size_t t = 0; t < steps_; ++t) {
      for (const int end : {0, 1}) {
        const BranchFlow::End& flow = flows[t].ends[end];
        record_end(member.index, end, t, flow.current, flow.kva,
                   end == 0 ? flows[t].from_scale : 1);
        if (passed_on[end] != nullptr) passed_on[end][t] += flow.power;
      }
      detail_.losses_kwh[member.index] += flows[t].losses_kw * timeline_.hours()[t];
    }
  }

 private:
  double& voltage(int bus, std::size_t step) { return detail_.voltage_pu[bus * steps_ + step]; }
  std::span<double> taps_of(int branch) {
    const auto row =
        std::ranges::lower_bound(reduction_.tapped, branch) - reduction_.tapped.begin();
    return detail_.tap_position.subspan(row * steps_, steps_);
  }
  [[nodiscard]] bool dead(int bus) const { return detail_.fed_by[bus] == Detail::kDead; }

  /// Takes the magnitudes of the current, referred to the to side, and of the power at one end.
  void record_end(int b, int end, std::size_t step, double current, double power,
                  double scale = 1) {
    const Branch& branch = network_.branches[b];
    double& largest = detail_.current_a[b * steps_ + step];
    largest = std::max(current * branch.amperes[1], largest);  // in this order NaN is kept
    const double amperes = current * branch.amperes[end] * scale;
    const double by_current = amperes / branch.max_a[end];
    const double by_power = power / branch.max_kva[end];
    const double loading = std::max(by_current, by_power);
    if (loading <= detail_.loading[b] || std::isnan(detail_.loading[b])) return;
    detail_.loading[b] = loading;
    detail_.loading_step[b] = static_cast<int>(step);
    detail_.limit_a[b] = by_power > by_current ? amperes / by_power : branch.max_a[end];
  }

  /// The power that a coupled bus passes on at each step, or null for any other bus.
  Complex* drawn(int bus) {
    const auto found = drawn_.find(bus);
    return found == drawn_.end() ? nullptr : found->second.data();
  }

  void solve_feeder(const Feeder& feeder) {
    for (const int bus : buses_of_[feeder.node(0)]) {
      std::fill_n(&voltage(bus, 0), steps_, grid_.nodes[feeder.node(0)].source);
      detail_.fed_by[bus] = Detail::kSupply;
    }
    for (int at = 1; at < feeder.size(); ++at) {
      for (const int bus : buses_of_[feeder.node(at)]) {
        detail_.fed_by[bus] = reduction_.branch_of[feeder.arc(at) / 2];
      }
    }
    power_flow_->record(feeder, *this);
  }

  void record_shunt(int b, int end, Complex admittance, double current) {
    const int bus = network_.branches[b].bus[end];
    if (dead(bus)) return;
    Complex* passed_on = drawn(bus);
    for (std::size_t t = 0; t < steps_; ++t) {
      const double v = voltage(bus, t);
      record_end(b, end, t, current * v, std::abs(admittance) * v * v);
      detail_.losses_kwh[b] += admittance.real() * v * v * timeline_.hours()[t];
      if (passed_on != nullptr) passed_on[t] += std::conj(admittance) * (v * v);
    }
  }

  /// A branch with both ends on one node is a shunt at each.
  void record_bypassed(int b) {
    const Branch& branch = network_.branches[b];
    const Complex series = branch.ratio == 1 ? 0.0 : (1 / branch.ratio - 1) / branch.z;
    const Complex from = branch.half_shunt / branch.ratio + series;
    const Complex to = branch.half_shunt - series;
    record_shunt(b, 0, from / branch.ratio, std::abs(from));
    record_shunt(b, 1, to, std::abs(to));
  }

  /// Couplers are taken to have no impedance, so their currents follow from what each side passes
  /// on.
  void share_among_couplers() {
    if (drawn_.empty()) return;
    for (const Load& load : network_.loads) {
      Complex* passed_on = drawn(load.bus);
      for (std::size_t t = 0; passed_on != nullptr && t < steps_; ++t) {
        Power power;
        timeline_.add(load, t, power);
        passed_on[t] += power.at(voltage(load.bus, t) * voltage(load.bus, t));
      }
    }
    std::vector<Graph::Link> links;  // vertex 0 roots each tree of couplers at its supply
    links.reserve(reduction_.couplers.size());
    for (const int b : reduction_.couplers) {
      links.push_back({network_.branches[b].bus[0] + 1, network_.branches[b].bus[1] + 1});
    }
    for (auto& [bus, passed_on] : drawn_) {
      if (network_.buses[bus].source > 0) links.push_back({0, bus + 1});
      for (std::size_t t = 0; t < steps_; ++t) {
        passed_on[t] += std::conj(network_.buses[bus].shunt) * (voltage(bus, t) * voltage(bus, t));
      }
    }
    const Graph graph(network_.buses.size() + 1, links);
    const DepthFirst tree(graph);
    for (std::size_t place = tree.order.size() - 1; place > 0; --place) {
      const int arc = tree.parent_arc[tree.order[place]];
      if (arc < 0 || graph.tail(arc) == 0 || graph.head(arc) == 0) continue;
      const int b = reduction_.couplers[arc / 2];
      const int bus = graph.head(arc) - 1;
      if (dead(bus)) continue;
      const Complex* through = drawn(bus);
      Complex* above = drawn(graph.tail(arc) - 1);
      for (std::size_t t = 0; t < steps_; ++t) {
        const double v = voltage(bus, t);
        const Complex own = std::conj(network_.branches[b].half_shunt) * (v * v);
        const double power = std::max(std::abs(through[t] - own), std::abs(through[t] + own));
        for (const int end : {0, 1}) record_end(b, end, t, power / v, power);
        above[t] += through[t];
      }
    }
  }

  const Reduction& reduction_;
  const Network& network_;
  const Grid& grid_;
  const Timeline& timeline_;
  std::size_t steps_;
  const Detail& detail_;
  std::unique_ptr<PowerFlow> power_flow_;
  std::vector<std::vector<int>> buses_of_;
  std::map<int, std::vector<Complex>> drawn_;
};

}  // namespace

void solve_in_detail(const Reduction& reduction, const Model& model, const std::uint8_t* closed,
                     const Detail& detail) {
  DetailRecorder(reduction, model, detail).solve(closed);
}

}  // namespace reconf
