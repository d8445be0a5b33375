#include "evaluate/meshed_taps.hpp"

#include <algorithm>
#include <numeric>

namespace reconf {

MeshedTaps::MeshedTaps(const Reduction& reduction)
    : reduction_(&reduction),
      moved_(reduction.tapped.empty() ? nullptr : std::make_unique<Network>(reduction.network)),
      flow_(moved_ ? *moved_ : reduction.network, *reduction.grid.timeline) {}

bool MeshedTaps::settle(std::span<const std::uint8_t> closed, std::span<const int> starts,
                        int step) {
  for (const int branch : reduction_->tapped)
    move(reduction_->grid.edges[reduction_->edge_of[branch]], 0);
  if (!flow_.lay_out(closed, starts)) return false;
  gather();
  if (control_.members.empty()) return flow_.solve(step);
  bool first = true;
  return control_.solve_step(!flow_.regulated(), [&] {
    for (std::size_t k = 0; k < control_.members.size(); ++k) {
      move(reduction_->grid.edges[control_.members[k].arc / 2], control_.offset(k));
    }
    if (!std::exchange(first, false)) flow_.lay_out(closed, starts);
    if (!flow_.solve(step)) return false;
    read();
    return true;
  });
}

void MeshedTaps::move(const Edge& edge, double offset) {
  for (const Member& member : edge.members) {
    const TapChanger& tap = member.branch.tap;
    if (tap.step == 0 || !edge.taps) continue;
    moved_->branches[member.index] =
        member.branch.at_tap(tap.raised(member.own(edge.taps->end), offset));
    flow_.retune(member.index);
  }
}

void MeshedTaps::gather() {
  // Parallel units may each feed a bus of their own in the tree. The first stands for the others.
  std::vector<int> stands_for(has_taps() ? flow_.rows() : 0);
  control_.members.clear();
  for (int row = 0; row < std::ssize(stands_for); ++row) {
    stands_for[row] = row;
    const int arc = flow_.arc_into(row);
    const int e = arc < 0 ? -1 : reduction_->edge_of[arc / 2];
    if (e < 0) continue;
    const Edge& edge = reduction_->grid.edges[e];
    if (!edge.taps || flow_.row_of(edge.taps->controller.bus) < 0) continue;
    const auto known = std::ranges::find(control_.members, &*edge.taps, &TapControl::Member::rule);
    if (known != control_.members.end()) {
      stands_for[row] = known->place;
      continue;
    }
    const int tail = std::ranges::find(edge.members, arc / 2, &Member::index)->own(arc % 2);
    control_.members.push_back(
        {&*edge.taps, 2 * e + tail, row, flow_.row_of(edge.taps->controller.bus)});
  }
  for (TapControl::Member& member : control_.members) member.sensor = stands_for[member.sensor];
  control_.link(
      [&](int row) { return flow_.parent(row) < 0 ? -1 : stands_for[flow_.parent(row)]; });
}

void MeshedTaps::read() {
  for (std::size_t k = 0; k < control_.members.size(); ++k) {
    const TapRule& rule = *control_.members[k].rule;
    const Member& leader = reduction_->grid.edges[control_.members[k].arc / 2].members[rule.unit];
    const Complex taken = flow_.current_into(leader.index, leader.own(rule.end));
    const Complex seen =
        flow_.voltage(flow_.row_of(rule.controller.bus)) + rule.controller.compensation * taken;
    control_.reading(k) = {std::norm(seen), std::norm(flow_.voltage(control_.members[k].place))};
  }
}

std::optional<double> operated_losses(const Reduction& reduction, const Control& control) {
  const Timeline& timeline = *reduction.grid.timeline;
  std::vector<std::uint8_t> closed;
  closed.reserve(reduction.network.branches.size());
  for (const Branch& branch : reduction.network.branches) closed.push_back(branch.closed ? 1 : 0);
  std::vector<int> all(closed.size());
  std::iota(all.begin(), all.end(), 0);
  MeshedTaps taps(reduction);
  double energy = 0;
  for (int step = 0; step < timeline.steps(); ++step) {
    const bool anew = step == 0 || taps.has_taps();
    if (control.cancelled() || !(anew ? taps.settle(closed, all, step) : taps.flow().solve(step))) {
      return std::nullopt;
    }
    energy += taps.flow().losses_kw() * timeline.hours()[step];
  }
  return energy;
}

}  // namespace reconf
