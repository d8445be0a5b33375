#include "search/weighted/difference.hpp"

#include <utility>

#include "support/disjoint_sets.hpp"

namespace reconf {

std::vector<std::vector<int>> Difference::groups(const Forest& forest, const OpenEdges& target,
                                                 Grouping rule) {
  route_.aim_at(target);
  DisjointSets together(forest.slots());
  for (int slot = 0; slot < forest.slots(); ++slot) {
    if (!route_.closes(forest, slot)) continue;
    forest.find_loop(slot, loop_);
    for (int place = 0; place < loop_.size(); ++place) {
      const int edge = loop_.edge(place);
      if (rule == Grouping::kFinest && !route_.opens(edge)) continue;
      if (first_slot_[edge] < 0) {
        first_slot_[edge] = slot;
        met_.push_back(edge);
      }
      together.join(slot, first_slot_[edge]);
    }
  }
  for (const int edge : met_) first_slot_[edge] = -1;
  met_.clear();

  std::vector<std::vector<int>> found;
  std::vector<std::size_t> group_of(forest.slots());
  for (int slot = 0; slot < forest.slots(); ++slot) {
    if (!route_.closes(forest, slot)) continue;
    if (together.find(slot) == slot) {
      group_of[slot] = found.size();
      found.emplace_back();
    }
    found[group_of[together.find(slot)]].push_back(slot);
  }
  return found;
}

void Difference::apply(const std::vector<int>& group, ScoredForest& scored) const {
  for (const int slot : group) {
    if (!route_.closes(scored.forest(), slot)) continue;
    const Loop& loop = scored.rank(slot);
    scored.exchange(loop, route_.place_in(loop));
  }
}

}  // namespace reconf
