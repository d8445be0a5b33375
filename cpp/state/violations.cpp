#include "state/violations.hpp"

#include <cmath>

#include "support/order.hpp"

namespace reconf {
namespace {

std::vector<Breach> broken_limits(const Reduction& reduction, const Envelope& envelope) {
  const Network& network = reduction.network;
  std::vector<Breach> found;
  const auto check = [&](const Breach& each) {
    const double sign = each.kind == Breach::kUndervoltage ? -1 : 1;
    if (sign * each.value > each.limit * (sign + kLimitTolerance)) found.push_back(each);
  };
  for (const Breach::Kind kind : {Breach::kUndervoltage, Breach::kOvervoltage}) {
    const bool under = kind == Breach::kUndervoltage;
    const Extreme& voltage = under ? envelope.lowest_voltage : envelope.highest_voltage;
    for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
      if (envelope.fed_by[bus] < 0) continue;  // a supply has no limits
      const double limit = under ? network.buses[bus].v_min : network.buses[bus].v_max;
      check({kind, bus, -1, voltage.value[bus], limit, voltage.step[bus]});
    }
  }
  const Extreme& loading = envelope.highest_loading;
  for (int b = 0; b < std::ssize(network.branches); ++b) {
    if (reduction.edge_of[b] < 0) continue;
    const double rating = envelope.limit_a[b];
    check({Breach::kOvercurrent, -1, b, loading.value[b] * rating,
           rating * network.branches[b].allowed_loading, loading.step[b]});
  }
  return found;
}

}  // namespace

std::vector<Breach> violations_of(const Configuration& state, const Envelope& envelope) {
  const Reduction& reduction = state.network().reduction;
  const auto unsolved = [&](int bus) {
    return envelope.fed_by[bus] >= 0 && std::isnan(envelope.lowest_voltage.value[bus]);
  };
  std::vector<Breach> found;
  for (int bus = 0; bus < std::ssize(envelope.fed_by); ++bus) {
    if (!unsolved(bus)) continue;
    const auto [from, to] = reduction.network.branches[envelope.fed_by[bus]].bus;
    if (!unsolved(from) || !unsolved(to)) found.push_back({Breach::kDiverged, bus});
  }
  const std::vector<Breach> broken = broken_limits(reduction, envelope);
  const auto excess = [&](int k) { return std::abs(broken[k].value / broken[k].limit - 1); };
  for (const int k : rising_order(broken.size(), [&](int each) { return -excess(each); })) {
    found.push_back(broken[k]);
  }
  return found;
}

}  // namespace reconf
