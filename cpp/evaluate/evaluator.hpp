#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "evaluate/model.hpp"

namespace reconf {

/// One thread's evaluation of configurations. Keeps nothing from one to the next.
class Evaluator {
 public:
  Evaluator(const Model& model, Needs needs);

  /// Nothing if the closed edges are not radial.
  std::optional<Measures> evaluate(const std::uint8_t* closed);

  /// The measures of each feeder in that configuration.
  [[nodiscard]] const std::vector<Measures>& by_feeder() const { return by_feeder_; }

  /// Evaluates the feeder last built in `feeder()`.
  Measures evaluate_feeder();
  Feeder& feeder() { return feeder_; }

 private:
  const Model* model_;
  Needs needs_;
  Feeder feeder_;
  std::unique_ptr<PowerFlow> power_flow_;
  Reliability reliability_;
  std::vector<Measures> by_feeder_;
};

}  // namespace reconf
