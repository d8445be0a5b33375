#pragma once

#include <cstdint>

#include "evaluate/evaluator.hpp"
#include "search/goal.hpp"

namespace reconf {

/// Why a proof does not apply, or did not finish.
enum class Obstacle : std::uint8_t {
  kNone,
  kObjectives,
  kVaryingPower,
  kTapControl,
  kNegativeResistance,
  kNoUpperVoltage,
  kRemoteSpareTie,
  kTooLarge,
  kTooManyFeeders,
  kContradiction,  // its bounds ruled out a known point, so one of them is wrong
  kBudget
};

Obstacle obstacle_to_proof(const Model& model, const Goal& goal);

}  // namespace reconf
