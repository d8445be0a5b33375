#include "restore/backfeed.hpp"

#include <algorithm>
#include <utility>

namespace reconf {
namespace {

// An estimate is off by the change in losses, which is far below this excess.
constexpr double kExcessToReject = 0.1;
// Beyond a few rounds the borders between the sources hardly move.
constexpr int kMaxPaceRounds = 4;
// Branch and bound ends within its budget of tries in most areas of this many switches.
constexpr int kMaxSwitches = 24, kMaxTries = 400;
// A node without load weighs this much, in kW, so that it is restored where that costs nothing.
constexpr double kMinWeight = 1e-6;

}  // namespace

Backfeed::Backfeed(const Grid& grid, const Layout& layout, PeakFlow& flow)
    : grid_(&grid),
      layout_(&layout),
      flow_(&flow),
      weight_(grid.nodes.size()),
      seen_(grid.nodes.size()),
      reached_in_(grid.nodes.size()),
      grower_of_(grid.nodes.size()) {}

Restored Backfeed::restore(const Zone& zone, const Restored* earlier, const Proposal* proposal) {
  zone_ = zone;
  flow_->isolate(zone);
  find_dead_area();
  if (earlier != nullptr) {  // each of those nodes outweighs all the others together
    for (const int arc : earlier->arcs) {
      const int node = grid_->graph.head(arc);
      if (layout_->feeder_of(node) < 0 || !can_reach(node)) continue;
      weight_[node] += total_weight_;
    }
  }
  banned_.clear();
  best_.clear();
  best_weight_ = 0;
  growers_.resize(sources_.size());
  for (Grower& grower : growers_) grower.pace = 1;

  const bool trimmed = proposal != nullptr && proposal->in_any_case && take_over(*proposal);
  if (!trimmed) {
    feed_whole_pieces();
    keep_if_best();
  }
  const bool had_margin = is_whole() && flow_->had_margin();
  if (!is_whole()) {
    const std::vector<int> pieces = best_;
    if (!trimmed && (proposal == nullptr || !take_over(*proposal))) {
      if (!pieces.empty() && flow_->replace_backfeed(pieces)) extend_and_confirm();
      if (earlier != nullptr && flow_->replace_backfeed(earlier->arcs)) extend_and_confirm();
      grow_at_several_paces();
      cut_short_ = cut_short_ || (hasty_ && !is_whole());
      // A section may fit after all, now that others feed in or compensate.
      if (!hasty_ && !is_whole() && flow_->replace_backfeed(best_)) extend_and_confirm();
    }
    flow_->replace_backfeed(best_);
    drop_idle_spare_nodes();
  }

  Restored restored{sources_, best_, {}, {}, is_whole(), had_margin};
  for (const int node : reachable_) {
    (flow_->live(node) ? restored.served : restored.kept_out) += served_at(grid_->nodes[node]);
  }
  return restored;
}

// ---- The dead area

bool Backfeed::passable(int arc) const {
  return flow_->supply(grid_->graph.head(arc)) == Supply::kDead &&
         (layout_->closed(arc / 2) || layout_->can_operate(arc / 2, zone_.stage));
}

void Backfeed::find_dead_area() {
  const Graph& graph = grid_->graph;
  // Outwards from the area, since spare parts may lie between it and its sources.
  sources_.clear();
  stack_.clear();
  ++stamp_;
  for (const int node : layout_->subtree(zone_.top)) {
    if (flow_->supply(node) != Supply::kDead) continue;
    seen_[node] = stamp_;
    stack_.push_back(node);
  }
  for (std::size_t next = 0; next < stack_.size(); ++next) {
    for (const int arc : graph.arcs_from(stack_[next])) {
      const int far = graph.head(arc);
      if (seen_[far] == stamp_) continue;
      if (passable(arc)) {
        seen_[far] = stamp_;
        stack_.push_back(far);
      } else if (flow_->live(far) && !layout_->closed(arc / 2) && passable(arc ^ 1)) {
        sources_.push_back(arc ^ 1);
      }
    }
  }
  std::ranges::sort(sources_);
  if (zone_.lost >= 0) sources_.insert(sources_.begin(), layout_->feeding_arc(zone_.top));

  frontier_ = sources_;
  reachable_weight(0);
  reachable_ = stack_;
  total_weight_ = 0;
  ++areas_found_;
  for (const int node : reachable_) {
    reached_in_[node] = areas_found_;
    const bool idle = layout_->feeder_of(node) < 0;
    total_weight_ += weight_[node] = idle ? 0 : grid_->nodes[node].load_kw + kMinWeight;
  }
}

double Backfeed::reachable_weight(std::size_t first_arc) {
  double sum = 0;
  stack_.clear();
  ++stamp_;
  const auto follow = [&](int arc) {
    const int node = grid_->graph.head(arc);
    if (seen_[node] == stamp_ || !passable(arc)) return;
    seen_[node] = stamp_;
    stack_.push_back(node);
    sum += weight_[node];
  };
  for (std::size_t k = first_arc; k < frontier_.size(); ++k) follow(frontier_[k]);
  for (std::size_t next = 0; next < stack_.size();) {
    for (const int arc : grid_->graph.arcs_from(stack_[next++])) follow(arc);
  }
  return sum;
}

void Backfeed::add_onward_arcs(std::size_t first_new, std::vector<int>& arcs) const {
  for (const int node : std::span(flow_->backfed()).subspan(first_new)) {
    for (const int arc : grid_->graph.arcs_from(node)) {
      if (passable(arc)) arcs.push_back(arc);
    }
  }
}

double Backfeed::backfed_weight(std::size_t first) const {
  double sum = 0;
  for (const int node : std::span(flow_->backfed()).subspan(first)) sum += weight_[node];
  return sum;
}

bool Backfeed::is_whole() const {
  const auto counts = [&](int node) { return weight_[node] > 0; };
  return std::ranges::count_if(best_, counts, [&](int arc) { return grid_->graph.head(arc); }) ==
         std::ranges::count_if(reachable_, counts);
}

// ---- Ways to restore it

void Backfeed::feed_whole_pieces() {
  for (const int arc : sources_) {
    const int node = grid_->graph.head(arc);
    if (!passable(arc) || weight_[node] == 0) continue;
    if (flow_->attach(arc, false) > kExcessToReject || !flow_->holds(node)) flow_->detach(node);
  }
}

bool Backfeed::take_over(const Proposal& proposal) {
  if (flow_->replace_backfeed(proposal.arcs) && (proposal.in_any_case || unconfirmed() < 0)) {
    if (proposal.in_any_case) drop_until_confirmed();
    banned_.clear();
    keep_if_best();
    return true;
  }
  flow_->clear();
  return false;
}

void Backfeed::grow(bool by_load) {
  const Graph& graph = grid_->graph;
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    growers_[k].queue.assign(1, sources_[k]);
    growers_[k].next = 0;
    growers_[k].clock = 0;
    growers_[k].stopped = false;
  }
  for (const int node : flow_->backfed()) {
    const int arc = flow_->feeding_arc(node);
    grower_of_[node] = flow_->supply(graph.tail(arc)) == Supply::kBackfed
                           ? grower_of_[graph.tail(arc)]
                           : static_cast<int>(std::ranges::find(sources_, arc) - sources_.begin());
    for (const int onward : graph.arcs_from(node)) {
      if (passable(onward)) growers_[grower_of_[node]].queue.push_back(onward);
    }
  }
  const auto turn = [](const Grower& each) {
    return each.next < each.queue.size() ? each.clock : kInfinity;
  };
  for (;;) {
    Grower& grower = *std::ranges::min_element(growers_, {}, turn);
    if (turn(grower) == kInfinity) return;
    const int arc = grower.queue[grower.next++];
    if (!passable(arc) || std::ranges::find(banned_, arc) != banned_.end()) continue;
    const std::size_t first = flow_->backfed().size();
    if (!(flow_->attach(arc, true) <= EmergencyLimits::kTolerance)) {
      flow_->detach(graph.head(arc));
      grower.stopped = true;
      continue;
    }
    add_onward_arcs(first, grower.queue);
    branched_ = branched_ || grower.queue.size() > grower.next + 1;
    grower.clock += (by_load ? backfed_weight(first) : 1) / grower.pace;
  }
}

bool Backfeed::are_apart() {
  const Graph& graph = grid_->graph;
  checked_.clear();
  for (const int arc : sources_) {
    const int feeder = flow_->feeder_of(graph.tail(arc));
    if (std::ranges::count(checked_, feeder) > 0) return false;
    checked_.push_back(feeder);
    if (flow_->live(graph.head(arc)) && flow_->feeding_arc(graph.head(arc)) != arc) return false;
  }
  for (const int node : flow_->backfed()) {
    for (const int arc : graph.arcs_from(node)) {
      const int far = graph.head(arc);
      const bool feeds = flow_->feeding_arc(far) == arc || flow_->feeding_arc(node) == (arc ^ 1);
      if (flow_->supply(far) == Supply::kBackfed && !feeds) return false;
    }
  }
  return true;
}

void Backfeed::grow_at_several_paces() {
  for (int round = 0; round <= kMaxPaceRounds && !is_whole(); ++round) {
    flow_->clear();
    branched_ = false;
    grow(round > 0);
    // Then no pace changes anything. Nor is there any other choice, if each took a single path.
    const bool apart = sources_.size() == 1 || are_apart();
    const auto stopped = std::ranges::count(growers_, true, &Grower::stopped);
    for (Grower& grower : growers_) grower.pace *= round > 0 && !grower.stopped ? 3 : 1;
    if (backfed_weight(0) > best_weight_) confirm_and_extend();
    if (apart && !branched_) return;
    if (apart || (round > 0 && stopped == std::ssize(growers_))) break;
  }

  if (hasty_) return;
  int switches = 0;
  for (const int node : reachable_) {
    for (const int arc : grid_->graph.arcs_from(node)) {
      switches += arc % 2 == 0 && layout_->can_operate(arc / 2, zone_.stage) ? 1 : 0;
    }
  }
  if (is_whole() || switches > kMaxSwitches) return;
  flow_->clear();
  flow_->backtracking();
  frontier_ = sources_;
  tries_left_ = kMaxTries;
  branch_and_bound(0, 0);
}

// NOLINTNEXTLINE(misc-no-recursion): at most twice as deep as the area has switches
void Backfeed::branch_and_bound(std::size_t next, double so_far) {
  while (next < frontier_.size() && !passable(frontier_[next])) ++next;
  if (tries_left_ <= 0 && next < frontier_.size()) return;
  if (so_far + reachable_weight(next) < best_weight_ + kMinWeight / 2) return;
  if (next == frontier_.size()) {
    if (unconfirmed() < 0) keep_if_best();
    return;
  }
  --tries_left_;
  const int arc = frontier_[next];
  const std::size_t arcs = frontier_.size();
  const std::size_t first = flow_->backfed().size();
  PeakFlow::Spent& spent = flow_->spent(flow_->feeder_of(grid_->graph.tail(arc)));
  const PeakFlow::Spent before = spent;
  const bool fits = flow_->attach(arc, true) <= EmergencyLimits::kTolerance;
  if (fits) {
    add_onward_arcs(first, frontier_);
    branch_and_bound(next + 1, so_far + backfed_weight(first));
    frontier_.resize(arcs);
  }
  flow_->detach(grid_->graph.head(arc));
  spent = before;
  if (!fits || !is_fused_lateral(next)) branch_and_bound(next + 1, so_far);
}

bool Backfeed::is_fused_lateral(std::size_t place) {
  const int arc = frontier_[place];
  const auto& devices = grid_->edges[arc / 2].device;
  const auto is_switch = [](Abilities device) {
    return device != 0 && device != (kTrips | kManual);
  };
  if (!layout_->closed(arc / 2) || std::ranges::any_of(devices, is_switch)) return false;
  reachable_weight(place + 1);
  return seen_[grid_->graph.head(arc)] != stamp_;
}

// ---- Confirming it

int Backfeed::unconfirmed() {
  checked_.clear();
  const std::vector<int>& nodes = flow_->backfed();
  for (std::size_t at = nodes.size(); at-- > 0;) {
    const int feeder = flow_->feeder_of(nodes[at]);
    if (std::ranges::find(checked_, feeder) != checked_.end()) continue;
    if (!flow_->holds(nodes[at])) return nodes[at];
    checked_.push_back(feeder);
  }
  return -1;
}

bool Backfeed::drop_until_confirmed() {
  const std::size_t before = banned_.size();
  for (int node = unconfirmed(); node >= 0; node = unconfirmed()) {
    while (!layout_->can_operate(flow_->feeding_arc(node) / 2, zone_.stage)) {
      node = grid_->graph.tail(flow_->feeding_arc(node));
    }
    banned_.resize(before);
    banned_.push_back(flow_->feeding_arc(node));
    flow_->detach(node);
  }
  return banned_.size() > before;
}

void Backfeed::extend_and_confirm() {
  grow(true);
  confirm_and_extend();
}

void Backfeed::confirm_and_extend() {
  for (; drop_until_confirmed(); grow(true)) branched_ = true;
  banned_.clear();
  keep_if_best();
}

void Backfeed::keep_if_best() {
  const double now = backfed_weight(0);
  if (now <= best_weight_) return;
  best_weight_ = now;
  best_.clear();
  for (const int node : flow_->backfed()) best_.push_back(flow_->feeding_arc(node));
}

void Backfeed::drop_idle_spare_nodes() {
  if (grid_->spare_nodes == 0) return;
  ++stamp_;  // marks the nodes that feed some load
  std::vector<int> idle_ties;
  for (std::size_t at = best_.size(); at-- > 0;) {
    const int node = grid_->graph.head(best_[at]);
    if (weight_[node] > 0 || seen_[node] == stamp_) {
      seen_[grid_->graph.tail(best_[at])] = stamp_;
    } else if (!layout_->closed(best_[at] / 2)) {
      idle_ties.push_back(node);
    }
  }
  for (const int node : idle_ties) flow_->detach(node);
  if (idle_ties.empty()) return;
  if (unconfirmed() >= 0) flow_->replace_backfeed(best_);  // its charging current was needed
  best_weight_ = 0;
  best_.clear();
  keep_if_best();
}

std::optional<Breach> Backfeed::next_breach() {
  frontier_.clear();
  add_onward_arcs(0, frontier_);
  frontier_.insert(frontier_.end(), sources_.begin(), sources_.end());
  for (std::size_t next = 0; next < frontier_.size();) {
    const int arc = frontier_[next++];
    if (!passable(arc)) continue;
    const std::size_t first = flow_->backfed().size();
    flow_->attach(arc, true);
    const int node = grid_->graph.head(arc);
    if (!flow_->holds(node)) return flow_->worst_breach(node);
    add_onward_arcs(first, frontier_);
  }
  return std::nullopt;
}

}  // namespace reconf
