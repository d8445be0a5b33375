#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "support/random.hpp"

namespace reconf {

/// Evaluates single feeders, and remembers up to 2^`memory_bits` of them by their edges.
class FeederCache {
 public:
  FeederCache(const Model& model, Needs needs, unsigned memory_bits)
      : model_(&model),
        evaluator_(model, needs),
        arc_keys_(2 * model.grid.edges.size()),
        memory_(std::size_t{1} << memory_bits) {
    for (std::size_t arc = 0; arc < arc_keys_.size(); ++arc) arc_keys_[arc] = mix(arc);
  }

  /// `root` is a place in the grid's roots, and `context` names whatever else the feeder depends
  /// on.
  const Measures& evaluate(int root, const std::uint8_t* closed, std::uint64_t context = 0) {
    Feeder& feeder = evaluator_.feeder();
    if (!feeder.build(model_->grid.roots[root], closed)) throw std::logic_error("not radial");
    std::uint64_t key = mix(~static_cast<std::uint64_t>(root)) ^ context;
    for (int at = 1; at < feeder.size(); ++at) key ^= arc_keys_[feeder.arc(at)];
    Remembered& slot = memory_[key & (memory_.size() - 1)];
    solved_ = slot.key != key;
    if (solved_) slot = {key, evaluator_.evaluate_feeder()};
    return slot.measures;
  }

  /// The feeder last asked for, and whether it had to be solved.
  const Feeder& feeder() { return evaluator_.feeder(); }
  [[nodiscard]] bool solved() const { return solved_; }

 private:
  struct Remembered {
    std::uint64_t key = 0;
    Measures measures;
  };

  const Model* model_;
  Evaluator evaluator_;
  std::vector<std::uint64_t> arc_keys_;
  std::vector<Remembered> memory_;
  bool solved_ = false;
};

}  // namespace reconf
