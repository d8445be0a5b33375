#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "evaluate/feeder_memory.hpp"
#include "support/random.hpp"

namespace reconf {

/// Evaluates single feeders, and remembers up to 2^`memory_bits` of them by their edges.
class FeederCache {
 public:
  FeederCache(const Model& model, Needs needs, unsigned memory_bits)
      : FeederCache(model, needs, std::make_shared<FeederMemory>(memory_bits, false)) {}

  /// All that share a memory must have the same model and needs.
  FeederCache(const Model& model, Needs needs, std::shared_ptr<FeederMemory> memory)
      : model_(&model),
        evaluator_(model, needs),
        arc_keys_(2 * model.grid.edges.size()),
        memory_(std::move(memory)) {
    for (std::size_t arc = 0; arc < arc_keys_.size(); ++arc) arc_keys_[arc] = mix(arc);
  }

  /// `root` is a place in the grid's roots, and `context` names whatever else the feeder depends
  /// on.
  Measures evaluate(int root, const std::uint8_t* closed, std::uint64_t context = 0) {
    Feeder& feeder = evaluator_.feeder();
    if (!feeder.build(model_->grid.roots[root], closed)) throw std::logic_error("not radial");
    std::uint64_t key = mix(~static_cast<std::uint64_t>(root)) ^ context;
    for (int at = 1; at < feeder.size(); ++at) key ^= arc_keys_[feeder.arc(at)];
    Measures measures;
    solved_ = !memory_->recall(key, measures);
    if (solved_) memory_->remember(key, measures = evaluator_.evaluate_feeder());
    return measures;
  }

  /// The feeder last asked for, and whether it had to be solved.
  const Feeder& feeder() { return evaluator_.feeder(); }
  [[nodiscard]] bool solved() const { return solved_; }

 private:
  const Model* model_;
  Evaluator evaluator_;
  std::vector<std::uint64_t> arc_keys_;
  std::shared_ptr<FeederMemory> memory_;
  bool solved_ = false;
};

}  // namespace reconf
