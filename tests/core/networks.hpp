#pragma once

#include <memory>

#include "grid/reduction.hpp"
#include "grid/split_lines.hpp"
#include "support/random.hpp"

namespace reconf::tests {

inline Branch line(int from, int to, bool closed) {
  return {.bus = {from, to},
          .z = {1e-5, 1e-5},
          .half_shunt = {},
          .amperes = {0.05, 0.05},
          .device = {kManual, kManual},
          .opens = {true, true},
          .closed = closed,
          .switchable = true};
}

/// Gives some closed branches a tap controller, and some a parallel unit.
inline void add_taps_and_units(Random& random, Network& network) {
  for (std::size_t b = network.branches.size(); b-- > 0;) {
    Branch& branch = network.branches[b];
    if (!branch.closed) continue;
    if (random.chance(0.15)) {
      branch.tap = {.step = 0.01, .min = -8, .max = 8, .end = random.below(2)};
      branch.controller = {
          branch.bus[1], 1.01, random.chance(0.3) ? 0 : 0.03 * random.uniform(), {}};
    }
    if (random.chance(0.15)) network.branches.push_back(branch);
  }
}

/// A radial network with ties and random devices. `wild` scales its numbers over many decades,
/// as far as the validator lets through and further.
inline Reduction random_network(Random& random, bool backfeed, bool remote_ties,
                                bool wild = false) {
  // One wild number in ten leaves hardly any network feasible, so most get far fewer.
  const double wild_share = wild ? 0.1 * std::pow(random.uniform(), 3) : 0;
  const auto size = [&](double typical) {
    const double decades = wild && random.chance(wild_share) ? 60 * random.uniform() - 30 : 0;
    return typical * random.uniform() * std::pow(10.0, decades);
  };
  const int buses = 4 + random.below(20);
  const int supplies = 1 + random.below(3);
  const bool shunts = wild && random.chance(0.5);
  Network network;
  network.restoration = {0.1, 1, backfeed, false};
  const auto connect = [&](int from, int to, bool closed) {
    Branch& branch = network.branches.emplace_back(line(from, to, closed));
    branch.z = {size(1e-5), size(1e-5)};
    branch.failures = size(0.3);
    branch.repair_h = size(8);
    for (const int end : {0, 1}) {
      constexpr std::array<Abilities, 5> kDevices = {0, kManual, kManual | kRemote,
                                                     kManual | kTrips, kManual | kRemote | kTrips};
      branch.device[end] = kDevices.at(random.below(5));
      if (!remote_ties && backfeed) branch.device[end] &= kManual | kTrips;
      branch.opens[end] = branch.device[end] != 0 && random.chance(0.7);
    }
    branch.switchable = branch.opens[0] || branch.opens[1];
    branch.either_end = branch.device[0] != 0 && branch.device[1] != 0;
    if (!shunts) return;
    branch.half_shunt = {size(1), size(10)};
    branch.ratio = 0.99 + size(0.02);
    branch.max_a = {20 + size(200), 20 + size(200)};
    if (random.chance(0.2)) branch.max_kva = {400 + size(4000), 400 + size(4000)};
  };
  for (int bus = 0; bus < buses; ++bus) {
    network.buses.push_back({bus < supplies ? 1.0 : 0, 0.9, 1.1, {}});
    network.loads.push_back({bus, {size(300) - 30, size(99), random.below(3), 1}, size(50)});
    if (shunts && random.chance(0.2)) {
      network.loads.back().current_share = {size(0.5), size(0.5)};
      network.loads.back().impedance_share = {size(0.5), size(0.5)};
    }
    if (shunts && random.chance(0.15)) {
      const double most = random.chance(0.3) ? kInfinity : size(300);
      network.regulators.push_back({bus, 0.98 + size(0.04), -most, most});
    }
    if (bus >= supplies) connect(random.chance(0.5) ? bus - 1 : random.below(bus), bus, true);
  }
  for (int ties = random.below(6); ties > 0; --ties) {
    const int from = random.below(buses);
    connect(from, (from + 1 + random.below(buses - 1)) % buses, false);
  }
  // Taps and generators that fight over a voltage take thousands of sweeps, which is slow here.
  const bool tapped = shunts && network.regulators.empty();
  if (tapped) add_taps_and_units(random, network);
  std::vector<double> hours(1 + random.below(tapped ? 3 : 30), 1);
  std::vector<double> profiles(2 * hours.size());
  for (double& value : profiles) value = size(1);
  const auto timeline = std::make_shared<const Timeline>(hours, profiles);
  Reduction whole(network, timeline);
  if (!wild || random.chance(0.6)) return whole;
  return {split_lines(std::move(network), lines_with_a_choice(whole)), timeline};
}

}  // namespace reconf::tests
