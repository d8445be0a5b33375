#include "flow/balanced/bank.hpp"

#include <algorithm>
#include <cmath>

#include "grid/parallel.hpp"
#include "support/square.hpp"

namespace reconf {
namespace {

// The library's versions of these guard against overflow, which makes them several times slower.
double norm_of(Complex z) {
  return square(z.real()) + square(z.imag());
}
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
Complex inverse(Complex z) {
  return std::conj(z) * (1 / norm_of(z));
}

}  // namespace

Bank::Bank(const Edge& edge, int fed_end) : edge_(&edge) {
  if (edge.taps) {
    compensation_ = edge.taps->controller.compensation;
    leader_ = edge.taps->unit;
  }
  for (const Member& member : edge.members) {
    const Branch& branch = member.branch;
    const int head = member.own(fed_end);
    const Referred own = refer(branch.z, branch.ratio, head);
    units_.push_back({{own.z, own.z == 0.0 ? 0.0 : 1.0 / own.z, end_admittance(branch, head),
                       own.turns, 1 / own.turns},
                      edge.taps ? branch.tap : TapChanger{},
                      head,
                      edge.taps ? member.own(edge.taps->end) : 0,
                      {square(branch.per_limit(0)), square(branch.per_limit(1))},
                      {1 / square(branch.max_kva[0]), 1 / square(branch.max_kva[1])},
                      1 / square(branch.allowed_loading),
                      1 / square(branch.emergency_loading),
                      branch.from_rated_apart});
  }
}

inline Bank::Section Bank::section(const Unit& unit, double offset) {
  const Section& own = unit.section;
  if (offset == 0 || unit.tap.step == 0) return own;
  const double factor = unit.tap.factor(unit.tap.raised(unit.controlled, offset));
  const double per_factor = 1 / factor;
  if (unit.tap.end != unit.head) {
    return {own.z, own.y, own.half, own.turns * factor, own.per_turns * per_factor};
  }
  return {own.z * square(factor), own.y * square(per_factor), own.half * square(per_factor),
          own.turns * per_factor, own.per_turns * factor};
}

Bank::Setting Bank::at(double offset, int lost) const {
  if (units_.size() == 1) {
    const Section own = section(units_.front(), offset);
    const double gain = square(own.per_turns);
    return {offset, lost, own.z, own.turns, gain, own.half, own.half * gain};
  }
  // The units' admittances add up, at the head, between the ends, and at the tail.
  Complex head;
  Complex mutual;
  Complex tail;
  Complex shunts;
  for (int k = 0; k < std::ssize(units_); ++k) {
    if (k == lost) continue;
    const Section own = section(units_[k], offset);
    head += own.y;
    shunts += own.half;
    mutual += own.y * own.per_turns;
    tail += (own.y + own.half) * square(own.per_turns);
  }
  const double gain = norm_of(mutual) / norm_of(head);  // as in set_equivalent
  const double turns = 1 / std::sqrt(gain);
  return {offset,
          lost,
          inverse(mutual * turns),
          turns,
          gain,
          head - mutual * turns + shunts,
          tail - mutual * (turns * gain)};
}

inline Bank::Phasors Bank::phasors(const Unit& unit, const Section& own, const Setting& setting,
                                   Complex series, double v) const {
  const Complex far = (v + times(setting.z, series)) * (setting.turns * own.per_turns);
  Phasors found;
  found.series = units_.size() == 1 ? series : times(far - v, own.y);
  found.voltage[unit.head] = v;
  found.voltage[1 - unit.head] = far;
  found.current[unit.head] = own.half * v - found.series;
  found.current[1 - unit.head] = times(own.half, far) + found.series;
  found.to_side = unit.head == 1 ? 1 : own.per_turns;
  const double ratio_before_over_now =
      unit.head == 1 ? unit.section.turns * own.per_turns : unit.section.per_turns * own.turns;
  found.from_scale = unit.from_rated_apart ? ratio_before_over_now : 1;
  return found;
}

Bank::Loading Bank::loading2(const Setting& setting, const Arrival& arrival) const {
  const double v = std::sqrt(arrival.v2);
  const Complex series = Complex(arrival.p, -arrival.q) * (1 / v);
  Loading most;
  for (int k = 0; k < std::ssize(units_); ++k) {
    if (k == setting.lost) continue;
    const Unit& unit = units_[k];
    const Phasors at = phasors(unit, section(unit, setting.offset), setting, series, v);
    double own = 0;
    for (const int end : {0, 1}) {
      const double scale2 = square(end == 0 ? at.to_side * at.from_scale : at.to_side);
      own = std::max(own, norm_of(at.current[end]) *
                              std::max(scale2 * unit.per_limit2[end],
                                       norm_of(at.voltage[end]) * unit.per_power2[end]));
    }
    most = {std::max(most.rated, own), std::max(most.normal, own * unit.per_normal2),
            std::max(most.emergency, own * unit.per_emergency2)};
  }
  return most;
}

BranchFlow Bank::flow(int member, const Setting& setting, const Arrival& arrival) const {
  const Unit& unit = units_[member];
  const Section own = section(unit, setting.offset);
  const double v = std::sqrt(arrival.v2);
  const Phasors at = phasors(unit, own, setting, Complex(arrival.p, -arrival.q) / v, v);
  BranchFlow found{{}, own.z.real() * norm_of(at.series), at.from_scale};
  for (const int end : {0, 1}) {
    const double current = std::sqrt(norm_of(at.current[end]));
    found.ends[end] = {current * at.to_side, current * std::sqrt(norm_of(at.voltage[end])),
                       times(at.voltage[end], std::conj(at.current[end]))};
    found.losses_kw += own.half.real() * norm_of(at.voltage[end]);
  }
  return found;
}

double Bank::compensated(double v2, const Setting& setting, const Arrival& arrival) const {
  const int unit = leader_ != setting.lost ? leader_ : static_cast<int>(leader_ == 0);
  const Complex taken = flow(unit, setting, arrival).ends[units_[unit].controlled].power;
  return norm_of(v2 + times(compensation_, std::conj(taken))) / v2;
}

}  // namespace reconf
