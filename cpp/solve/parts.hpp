// Parts of a grid that share no tie and no fault are searched one by one, and their fronts added.

#pragma once

#include <functional>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "search/goal.hpp"
#include "search/run.hpp"

namespace reconf {

/// A grid as the parts that can be searched apart: all of its parts if the objectives add up over
/// them and no switching limit ties them together, or else the whole grid as one.
class Parts {
 public:
  Parts(const Model& whole, const Goal& goal, bool may_split = true);

  [[nodiscard]] int size() const { return models_.empty() ? 1 : static_cast<int>(models_.size()); }
  [[nodiscard]] const Model& model(int part) const {
    return models_.empty() ? *whole_ : models_[part];
  }

  /// A part's share of the choices to be made; the shares add up to 1.
  [[nodiscard]] double share(int part) const { return shares_[part]; }

  /// Calls `search(part, allowance)` for each part, and combines the runs into one.
  Run solve(const Allowance& allowance,
            const std::function<Run(int, const Allowance&)>& search) const;

 private:
  const Model* whole_;
  const Goal* goal_;
  std::vector<Model> models_;
  std::vector<std::vector<int>> edges_;  // of each part, as numbered in the whole
  std::vector<double> shares_ = {1};
};

}  // namespace reconf
