#include "search/proof/feeder_set.hpp"

#include <algorithm>

namespace reconf {

void settle_on_switches(const Skeleton::Way& way, Choice& choice) {
  while (choice.may_open() && way.can_open[choice.first] == 0) ++choice.first;
  while (choice.may_open() && way.can_open[choice.last] == 0) --choice.last;
}

Choices all_choices(const Skeleton& skeleton) {
  Choices choices;
  for (std::size_t k = 0; k < skeleton.ways.size(); k += 2) {
    const Skeleton::Way& way = skeleton.ways[k];
    choices.push_back({0, way.size() - 1, way.can_close, (way.size() - 1) / 2.0});
    settle_on_switches(way, choices.back());
  }
  return choices;
}

Choices choices_of(const Skeleton& skeleton, const std::uint8_t* closed) {
  Choices choices;
  for (std::size_t k = 0; k < skeleton.ways.size(); k += 2) {
    const std::vector<int>& arcs = skeleton.ways[k].arcs;
    const auto open = std::ranges::find(arcs, 0, [&](int arc) { return closed[arc / 2]; });
    const auto place = static_cast<int>(open - arcs.begin());
    choices.push_back(open == arcs.end() ? Choice{1, 0, true, 0} : Choice{place, place, false, 0});
  }
  return choices;
}

Outline::Outline(const Grid& grid, const Skeleton& skeleton)
    : grid_(&grid), skeleton_(&skeleton), feeding_(grid.nodes.size()), region_of_(feeding_) {}

bool Outline::trace(int root, Choices& choices) {
  for (const int node : skeleton_->junctions)
    region_of_[node] = grid_->is_root(node) ? kTaken : kUnseen;
  closed_.clear();
  border_.clear();
  feeding_[root] = -1;
  reached_.assign(1, root);
  for (std::size_t next = 0; next < reached_.size(); ++next) {
    const int junction = reached_[next];
    for (const int way : skeleton_->ways_from[junction]) {
      if ((way ^ 1) == feeding_[junction]) continue;
      const int to = skeleton_->ways[way].to;
      if (choices[way / 2].may_open()) {
        border_.push_back(way);
        continue;
      }
      if (!choices[way / 2].may_close || !is_free(to)) return false;
      closed_.push_back(feeding_[to] = way);
      region_of_[reached_.emplace_back(to)] = kTaken;
    }
  }
  for (const int way : border_) choices[way / 2].may_close &= is_free(skeleton_->ways[way].to);
  return find_regions(choices);
}

bool Outline::find_regions(const Choices& choices) {
  free_.clear();
  region_start_.assign(1, 0);
  for (const int first : skeleton_->junctions) {
    if (region_of_[first] != kUnseen) continue;
    const int region = region_of_[first] = static_cast<int>(region_start_.size()) - 1;
    bool needs_feeding = false;
    bool can_be_fed = false;
    free_.push_back(first);
    for (std::size_t next = region_start_.back(); next < free_.size(); ++next) {
      needs_feeding = needs_feeding || !grid_->nodes[free_[next]].spare;
      for (const int way : skeleton_->ways_from[free_[next]]) {
        const int to = skeleton_->ways[way].to;
        if (!choices[way / 2].may_close) continue;
        can_be_fed = can_be_fed || !is_free(to);
        if (region_of_[to] == kUnseen) region_of_[free_.emplace_back(to)] = region;
      }
    }
    if (needs_feeding && !can_be_fed) return false;
    region_start_.push_back(static_cast<int>(free_.size()));
  }
  return true;
}

}  // namespace reconf
