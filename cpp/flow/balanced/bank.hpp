// The units of an edge, where they do not stay as operated: their taps move, or one is lost.
//
// Each unit is seen from the node that the edge feeds, its *head*: with V that node's voltage and I
// the unit's series current, the voltage at the tail is turns (V + z I). A tap at the tail scales
// `turns` alone, and one at the head also z and the shunts.

#pragma once

#include <array>
#include <vector>

#include "flow/power_flow.hpp"
#include "flow/tap_control.hpp"
#include "grid/grid.hpp"

namespace reconf {

class Bank {
 public:
  /// The edge must outlive it.
  Bank(const Edge& edge, int fed_end);

  /// The units in service as one branch, with its shunts as each end's node sees them.
  struct Setting {
    double offset = 0;  // as in TapRule
    int lost = -1;      // a member
    Complex z;
    double turns = 1, gain = 1;  // gain is that of the squared voltage, towards the head
    Complex head, tail;
  };
  [[nodiscard]] Setting at(double offset, int lost = -1) const;

  /// What arrives through a setting's impedance, and the head's squared voltage.
  struct Arrival {
    double p, q, v2;
  };

  /// The squares of the highest loading: against the rating, and against what is allowed of it.
  struct Loading {
    double rated = 0, normal = 0, emergency = 0;
  };
  [[nodiscard]] Loading loading2(const Setting& setting, const Arrival& arrival) const;

  [[nodiscard]] BranchFlow flow(int member, const Setting& setting, const Arrival& arrival) const;

  /// For the edge's controller, whose bus has this squared voltage.
  [[nodiscard]] TapControl::Reading reading(double v2, bool tapped_at_head, const Setting& setting,
                                            const Arrival& arrival) const {
    const auto [p, q, head] = arrival;
    const double r = setting.z.real();
    const double x = setting.z.imag();
    const double drop = 2 * (r * p + x * q) + (r * r + x * x) * (p * p + q * q) / head;
    return {compensation_ == 0.0 ? v2 : compensated(v2, setting, arrival),
            tapped_at_head ? head : head + drop};
  }

  [[nodiscard]] const Edge& edge() const { return *edge_; }

 private:
  struct Section {
    Complex z, y, half;  // y is 1 / z
    double turns, per_turns;
  };

  struct Unit {
    Section section;  // as operated
    TapChanger tap;
    int head, controlled;  // its own ends
    // By its own end: 1 over the squared limits.
    std::array<double, 2> per_limit2, per_power2;
    double per_normal2, per_emergency2;
    bool from_rated_apart;
  };

  /// By a unit's own end, referred to the head. Currents flow into the unit.
  struct Phasors {
    std::array<Complex, 2> voltage, current;
    Complex series;
    double to_side;     // refers those currents to its to side
    double from_scale;  // as in BranchFlow
  };

  [[nodiscard]] static Section section(const Unit& unit, double offset);
  [[nodiscard]] Phasors phasors(const Unit& unit, const Section& own, const Setting& setting,
                                Complex series, double v) const;
  [[nodiscard]] double compensated(double v2, const Setting& setting, const Arrival& arrival) const;

  const Edge* edge_;
  std::vector<Unit> units_;
  Complex compensation_;
  int leader_ = 0;  // the unit with the controller
};

}  // namespace reconf
