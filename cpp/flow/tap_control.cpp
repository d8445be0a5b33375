#include "flow/tap_control.hpp"

#include <cmath>

#include "support/square.hpp"

namespace reconf {
namespace {

constexpr double kHeld = 2e-7;  // pu: a continuous controller this near its set point has met it
constexpr int kMostRounds = 100;
// A tap takes a few power flows, or one for each of its steps. These end what would never settle.
constexpr int kMostContinuousMoves = 60, kMostMoves = 3000;
constexpr double kLeastEffect = 0.05, kMostEffect = 4;

/// How far a voltage is outside a controller's band.
double miss(const TapController& controller, double seen) {
  return std::abs(std::sqrt(std::max(seen, 0.0)) - controller.voltage) - controller.band / 2;
}

}  // namespace

bool TapControl::all_hold_their_places() const {
  return lifting_.size() == members.size() &&
         std::ranges::all_of(members, [](const Member& member) {
           const TapController& own = member.rule->controller;
           return own.band == 0 && own.compensation == 0.0 && member.sensor == member.place;
         });
}

void TapControl::start(std::size_t steps, bool predictable) {
  taps_.assign(steps * members.size(), {});
  rounds_.assign(steps, 0);
  walkers_.resize(members.size());
  ways_.resize(members.size());
  most_rounds_ = predictable ? kMostRounds : 1;
  continuous_.clear();
  for (std::size_t k = 0; k < members.size(); ++k) {
    const bool acts = members[k].forward() && std::ranges::count(lifting(k), k) > 0;
    continuous_.push_back(acts && members[k].rule->controller.band == 0);
  }
}

bool TapControl::move() {
  bool moved = false;
  for (std::size_t step = 0; step < rounds_.size(); ++step) {
    moved |=
        move_step(std::span(taps_).subspan(step * members.size(), members.size()), rounds_[step]);
  }
  return moved;
}

inline double TapControl::way(std::size_t member, double offset, double seen) const {
  const TapRule& rule = *members[member].rule;
  const double half = std::max(rule.controller.band / 2, kHeld);
  if (seen < square(std::max(rule.controller.voltage - half, 0.0)))
    return offset < rule.highest ? 1 : 0;
  return seen > square(rule.controller.voltage + half) && offset > rule.lowest ? -1 : 0;
}

bool TapControl::move_step(std::span<Tap> taps, int& rounds) {
  const int sure = rounds > 1 ? walk(taps, rounds, true) : rounds;
  if (sure < rounds) {
    rounds = sure;
  } else if (rebase(taps)) {
    rounds = 0;
    return true;
  } else {
    rounds = walk(taps, most_rounds_, false);
    if (rounds == 0) return false;
  }
  for (std::size_t k = 0; k < taps.size(); ++k) {
    taps[k].offset = walkers_[k].offset;
    taps[k].predicted = walkers_[k].seen;
  }
  return true;
}

bool TapControl::rebase(std::span<Tap> taps) {
  bool sent_back = false;
  for (std::size_t k = 0; k < taps.size(); ++k) {
    Tap& tap = taps[k];
    const auto other_moved = [&](std::size_t j) {
      return j != k && taps[j].offset != taps[j].base;
    };
    const bool disturbed = std::ranges::any_of(lifting(k), other_moved);
    if (disturbed) tap.turns = 0;
    if (tap.offset == tap.base || tap.stays) continue;
    const double went = tap.offset > tap.base ? 1 : -1;
    tap.stays = ++tap.moves > (continuous_[k] ? kMostContinuousMoves : kMostMoves);
    if (continuous_[k] && !disturbed) {
      const double effect =
          (tap.reading.seen - tap.at_base.seen) / (tap.predicted - tap.at_base.seen);
      // Below that the readings differ by little more than their own errors.
      const bool measurable = std::abs(tap.predicted - tap.at_base.seen) > 500 * kHeld;
      if (measurable) tap.factor = std::clamp(tap.factor * effect, kLeastEffect, kMostEffect);
    } else if (!continuous_[k] && !disturbed) {
      tap.turns = way(k, tap.offset, tap.reading.seen) == -went ? tap.turns + 1 : 0;
      tap.stays |= tap.turns > 1;
    }
  }
  for (std::size_t k = 0; k < taps.size(); ++k) {
    Tap& tap = taps[k];
    const TapController& own = members[k].rule->controller;
    if (std::exchange(tap.turns, tap.stays ? 0 : tap.turns) > 1 &&
        miss(own, tap.at_base.seen) < miss(own, tap.reading.seen)) {
      tap.offset = tap.base;
      sent_back = true;
    }
    tap.base = tap.offset;
    tap.at_base = tap.reading;
  }
  return sent_back;
}

int TapControl::walk(std::span<const Tap> taps, int most, bool checked) {
  const std::size_t count = taps.size();
  for (std::size_t k = 0; k < count; ++k) walkers_[k] = {taps[k].base, taps[k].at_base.seen, 0, 0};
  for (int round = 0; round < most; ++round) {
    bool any = false;
    for (std::size_t k = 0; k < count; ++k) {
      ways_[k] = taps[k].stays ? 0 : way(k, walkers_[k].offset, walkers_[k].seen);
      any = any || ways_[k] != 0;
      if (continuous_[k] || taps[k].stays || round == 0) continue;
      const bool turns_back = ways_[k] * walkers_[k].way < 0;
      if (turns_back || (checked && in_doubt(k, taps[k], 1.0 * round / most))) return round;
    }
    if (!any) return round;
    for (std::size_t k = 0; k < count; ++k) {
      if (ways_[k] != 0) advance(k, taps[k], ways_[k]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      walkers_[k].seen = taps[k].at_base.seen;
      for (const std::size_t j : lifting(k)) walkers_[k].seen += walkers_[j].change;
    }
  }
  return most;
}

bool TapControl::in_doubt(std::size_t member, const Tap& tap, double share_of_rounds) const {
  const Walker& walker = walkers_[member];
  const double error = tap.reading.seen - tap.predicted;
  const double whole = tap.predicted - tap.at_base.seen;
  double corrected = walker.seen + error * share_of_rounds;
  double doubt = std::abs(error);
  if (lifting(member).size() == 1 && whole != 0) {
    // With one cause the error grows in proportion, but for terms of second order.
    const double share = (walker.seen - tap.at_base.seen) / whole;
    corrected = walker.seen + error * share;
    doubt = std::abs(error * share * (1 - share)) * 2 * (std::abs(whole) + std::abs(error / whole));
  }
  return way(member, walker.offset, corrected - doubt) != ways_[member] ||
         way(member, walker.offset, corrected + doubt) != ways_[member];
}

void TapControl::advance(std::size_t member, const Tap& tap, double direction) {
  const TapRule& rule = *members[member].rule;
  Walker& walker = walkers_[member];
  const double level = tap.at_base.level * tap.factor;
  const double before = rule.rise(tap.base);
  double offset = walker.offset + direction;
  if (continuous_[member]) {
    const double change = walker.change + square(rule.controller.voltage) - walker.seen;
    offset =
        rule.offset_for(before * std::sqrt(std::max(1 + change / level, TapRule::kLeastWinding)));
  }
  walker.offset = std::clamp(offset, rule.lowest, rule.highest);
  walker.way = direction;
  const double rise = rule.rise(walker.offset) / before;
  walker.change = level * (square(members[member].forward() ? rise : 1 / rise) - 1);
}

}  // namespace reconf
