#include "state/network_model.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "grid/split_lines.hpp"
#include "grid/topology_error.hpp"

namespace reconf {

NetworkModel::NetworkModel(Network network, std::shared_ptr<const Timeline> timeline,
                           SweepKernel kernel)
    : reduction(std::move(network), std::move(timeline)), model(reduction.grid, kernel) {
  for (int b = 0; b < std::ssize(branches()); ++b) {
    if (branches()[b].switchable && !branches()[b].closed) operated.push_back(b);
  }
  const auto has_switch = [](const Member& member) { return member.branch.switchable; };
  for (const Edge& edge : model.grid.edges) {
    if (edge.members.size() < 2 || std::ranges::none_of(edge.members, has_switch)) continue;
    std::vector<int>& group = parallel_groups.emplace_back();
    for (const Member& member : edge.members) group.push_back(member.index);
  }
}

std::valarray<bool> NetworkModel::states(std::span<const OpenBranches> rows) const {
  std::valarray<bool> closed(rows.size() * branches().size());
  std::size_t cell = 0;
  for (const OpenBranches& open : rows) {
    const std::size_t row = cell;
    for (const Branch& branch : branches()) closed[cell++] = branch.closed || branch.switchable;
    for (const int branch : open) {
      if (branch < 0 || branch >= std::ssize(branches())) throw std::out_of_range("no such branch");
      closed[row + branch] = false;
    }
  }
  return closed;
}

bool NetworkModel::is_radial_as_operated() const {
  std::vector<std::uint8_t> closed;
  closed.reserve(model.grid.edges.size());
  for (const Edge& edge : model.grid.edges) closed.push_back(edge.closed ? 1 : 0);
  try {
    reduction.require_radial(closed);
  } catch (const TopologyError&) {
    return false;
  }
  return true;
}

int NetworkModel::switching(const OpenBranches& open) const {
  auto count = static_cast<int>(operated.size());
  for (const int branch : open) count += branches().at(branch).closed ? 1 : -1;
  return count;
}

NetworkModel NetworkModel::at_steps(std::span<const int> chosen,
                                    std::span<const double> hours) const {
  const Timeline& whole = *model.grid.timeline;
  const auto outside = [&](int step) { return step < 0 || step >= steps(); };
  if (std::ranges::any_of(chosen, outside)) throw std::out_of_range("no such time step");
  std::vector<double> durations(hours.begin(), hours.end());
  if (hours.empty()) {
    for (const int step : chosen) durations.push_back(whole.hours()[step]);
  }
  std::vector<double> profiles;
  for (int row = 1; row < whole.shapes(); ++row) {
    for (const int step : chosen) profiles.push_back(whole.shape(row)[step]);
  }
  return {reduction.network, std::make_shared<const Timeline>(durations, profiles),
          model.sweep.kernel};
}

std::vector<int> NetworkModel::opened_alone(const bool* closed) const {
  std::vector<int> alone;
  const auto is_open = [&](int branch) { return !closed[branch]; };
  for (const std::vector<int>& group : parallel_groups) {
    if (std::ranges::all_of(group, is_open)) continue;
    std::ranges::copy_if(group, std::back_inserter(alone), is_open);
  }
  return alone;
}

NetworkModel NetworkModel::with_apart(const std::vector<int>& apart) const {
  Network network = reduction.network;
  for (const int branch : apart) network.branches[branch].apart = true;
  return {std::move(network), model.grid.timeline, model.sweep.kernel};
}

NetworkModel NetworkModel::with_turned(const std::vector<int>& lines) const {
  Network network = reduction.network;
  for (const int line : lines) std::ranges::reverse(network.branches.at(line).opens);
  return {std::move(network), model.grid.timeline, model.sweep.kernel};
}

NetworkModel NetworkModel::with_split_lines() const {
  return {split_lines(reduction.network, lines_with_a_choice(reduction)), model.grid.timeline,
          model.sweep.kernel};
}

}  // namespace reconf
