#pragma once

#include <algorithm>
#include <vector>

#include "flow/balanced/sweep_kernel.hpp"
#include "flow/voltage_control.hpp"
#include "grid/grid.hpp"

namespace reconf {

/// For each kind of limit, the larger of `a` and `b` times a factor.
inline SweepRatings::Hanging larger(const SweepRatings::Hanging& a, const SweepRatings::Hanging& b,
                                    double factor) {
  return {std::max(a.per_limit2, b.per_limit2 * factor),
          std::max(a.per_power2, b.per_power2 * factor)};
}

/// A grid laid out for the sweep, in the symbols of sweep_passes.hpp.
/// Read-only, and shared by all threads.
struct SweepTables {
  /// The general kernel rounds differently, so a part of a grid takes it if the whole does.
  SweepTables(const Grid& grid, SweepKernel sweep, bool as_general = false);

  /// An arc's shunts: at its head and tail when closed, at its tail when it hangs from there.
  struct Shunts {
    Complex head, tail, hanging;
    double head_loss;
    SweepRatings::Hanging rated, allowed;  // the limits of what hangs
  };

  /// The squared loading of an arc of one branch, as the kernel meters it.
  [[nodiscard]] double loading2(int arc, double p, double q, double v2) const {
    if (!rated) return 0;
    const SweepLimits& own = limits[arc];
    const double i2 = (p * p + q * q) / v2;
    if (!general) return i2 * own.per_limit2;
    const auto reading = [&](int k) {
      const Meter& meter = meters[k];
      return i2 * meter.per_current2 + v2 * meter.per_voltage2 + p * meter.per_p + q * meter.per_q;
    };
    double most = 0;
    for (int k = own.meters; k < own.meters_end; ++k) most = std::max(most, reading(k));
    for (int k = own.meters_end; k < own.power_meters_end; k += 2) {
      most = std::max(most, reading(k) * reading(k + 1));
    }
    return most;
  }

  /// Hands `control` the regulators at these places of a tree. `feed_of(place)` gives the arc that
  /// feeds a place, or -1 at the root, and the place of its parent.
  template <class Places, class FeedOf>
  void gather_regulators(const Grid& grid, const Places& places, FeedOf feed_of,
                         VoltageControl& control) const {
    control.members.clear();
    for (const int place : places) {
      const int arc = feed_of(place).first;
      if (arc < 0) continue;
      for (const Regulator& each : grid.nodes[grid.graph.head(arc)].regulators) {
        control.members.push_back({&each, place});
      }
    }
    control.set_slopes_in_tree([&](int place) -> VoltageControl::Link {
      const auto [arc, parent] = feed_of(place);
      if (arc < 0) return {-1, 0, 1};
      return {parent, arcs[arc].x, arcs[arc].gain};
    });
  }

  SweepKernel kernel;
  bool regulated = false;  // has generators that hold a voltage
  bool varying = false;    // has those, or other power that depends on the voltage
  bool tapped = false;     // has tap controllers
  bool general = false;    // has any of that, shunts, ratios, parallel branches or limits on power
  bool scaled = false;     // and branches that may not carry just their ratings
  double v2_min = 0, v2_max = kInfinity;  // the narrowest band
  bool rated = false;                     // has limits on current or power
  std::vector<SweepArc<double>> arcs;
  std::vector<SweepArc<float>> rounded_arcs;
  std::vector<SweepLimits> limits;
  std::vector<SweepLoad> loads;
  std::vector<Meter> meters;
  std::vector<double> meter_scales;  // as in SweepRatings
  std::vector<Shunts> shunts;

 private:
  void add_meters(const Edge& edge, int fed_end, double allowed, SweepLimits& limit);
};

}  // namespace reconf
