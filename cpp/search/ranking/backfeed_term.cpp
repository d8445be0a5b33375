#include "search/ranking/backfeed_term.hpp"

#include <algorithm>

namespace reconf {
namespace {

std::vector<BackfeedArc> backfeed_arcs(const Model& model) {
  std::vector<BackfeedArc> arcs;
  unsigned remote_edges = 0;
  for (const Edge& edge : model.grid.edges) {
    const std::uint64_t tie = edge.closes_remotely ? std::uint64_t{1} << remote_edges++ % 64 : 0;
    for (const int end : {0, 1}) {
      const Abilities tail = edge.device[end];
      const Abilities head = edge.device[1 - end];
      arcs.push_back({lets_through(tail)[kUntilManual],
                      lets_through(head)[kUntilManual],
                      edge.faults[kUntilManual],
                      {model.faults.hanging[arcs.size()][kUntilManual], 0, tie},
                      (tail & kRemote) != 0,
                      (head & kRemote) != 0});
    }
  }
  return arcs;
}

std::vector<BackfeedSums> backfeed_nodes(const Grid& grid, Counted counted) {
  std::vector<BackfeedSums> nodes;
  nodes.reserve(grid.nodes.size());
  for (const Node& node : grid.nodes) {
    nodes.push_back({node.faults[kUntilManual], node.*counted.served});
  }
  return nodes;
}

}  // namespace

BackfeedTerm::BackfeedTerm(const Model& model, Counted counted)
    : SubtreeSums(backfeed_arcs(model), backfeed_nodes(model.grid, counted)),
      objective_(counted.objective) {}

void BackfeedTerm::find_sides(const Forest& forest, int node, int skipped, int also_skipped) {
  const Graph& graph = forest.grid().graph;
  for (waiting_.assign(1, node); !waiting_.empty();) {
    const int tail = waiting_.back();
    waiting_.pop_back();
    for (const int arc : graph.arcs_from(tail)) {
      const int head = graph.head(arc);
      if (arc == skipped || arc == also_skipped || forest.parent_arc(head) != arc) continue;
      if (subtrees_[head].ties == 0) continue;
      arcs_[arc].remote() ? sides_.push_back(subtrees_[head]) : waiting_.push_back(head);
    }
  }
}

BackfeedSums BackfeedTerm::find_top(const Forest& forest, int node, int skipped, int also_skipped) {
  int arc = forest.parent_arc(node);
  for (; arc >= 0 && !arcs_[arc].remote(); arc = forest.parent_arc(node)) {
    node = forest.grid().graph.tail(arc);
  }
  find_sides(forest, node, skipped, also_skipped);
  BackfeedSums sums = subtrees_[node];
  if (arc >= 0 && !arcs_[arc].remote_at_head) sums.hours += arcs_[arc].hours;
  return sums;
}

void BackfeedTerm::add_children(int first_side, int last_side) {
  children_.insert(children_.end(), sides_.begin() + first_side, sides_.begin() + last_side);
}

void BackfeedTerm::add_children(const Chain& chain, int end) {
  children_.insert(children_.end(), passed_[end].begin(), passed_[end].begin() + chain.first_sides);
  if (chain.second.ties != 0) children_.push_back(chain.second);
}

double BackfeedTerm::restored(std::uint64_t ties) {
  double served = 0;
  for (bool more = true; std::exchange(more, false);) {
    for (BackfeedSums& child : children_) {
      if ((child.ties & ties) == 0) continue;
      served += child.served;
      more = more || (child.ties & ~ties) != 0;  // it may lead to a sister
      ties |= std::exchange(child.ties, 0);
    }
  }
  children_.clear();
  return served;
}

void BackfeedTerm::walk(const Loop& loop, int end) {
  std::vector<BackfeedSums>& sides = passed_[end];
  sides.clear();
  sections_.assign(1, {});
  chains_[end].resize(loop.size());
  BackfeedSums total;
  const auto start_section = [&] { sections_.push_back({total, static_cast<int>(sides.size())}); };
  for (int step = 0; step < loop.size(); ++step) {
    const int place = end == 0 ? step : loop.size() - 1 - step;
    const BackfeedArc& arc = arcs_[loop.arcs[place] ^ end];
    const BackfeedSums whole = total + arc.hanging;
    Section next{whole, static_cast<int>(sides.size())};
    double saved = 0;
    for (std::size_t k = sections_.size() - 1; k > 0; next = sections_[k--]) {
      const Section& own = sections_[k];
      const std::uint64_t ties = whole.ties ^ own.before.ties;
      if (ties == 0) continue;
      const BackfeedSums beyond = whole - next.before;
      double served = (beyond.ties & ties) != 0 ? beyond.served : 0;
      if (own.first_side < next.first_side) {
        children_.assign(sides.begin() + own.first_side, sides.begin() + next.first_side);
        children_.push_back(beyond);
        served = restored(ties);
      }
      saved += (next.before.hours - own.before.hours) * served;
    }
    chains_[end][place] = {saved, next.before.hours, next.first_side, whole - next.before,
                           whole.ties};

    const int node = place + 1 - end;
    if (node == 0 || node == loop.size()) break;
    if (arc.remote_at_tail) start_section();
    total.hours += arc.hours;
    if (arc.remote_at_head) start_section();
    total = total + beside_[node];
    sides.insert(sides.end(), sides_.begin() + sides_from_[node],
                 sides_.begin() + sides_from_[node + 1]);
  }
}

void BackfeedTerm::rank(const Forest& forest, const Loop& loop, Outage* changes) {
  take_apart(loop);
  const int size = loop.size();
  const std::array first_arc = {loop.arcs.front(), loop.arcs.back() ^ 1};
  sides_.clear();
  sides_from_.assign(1, 0);
  std::array<BackfeedSums, 2> top{find_top(forest, loop.nodes[0], first_arc[0], first_arc[1])};
  for (int k = 1; k < size; ++k) {
    sides_from_.push_back(static_cast<int>(sides_.size()));
    if (beside_[k].ties != 0) find_sides(forest, loop.nodes[k], loop.arcs[k], loop.arcs[k - 1] ^ 1);
  }
  sides_from_.push_back(static_cast<int>(sides_.size()));
  if (loop.between_roots()) top[1] = find_top(forest, loop.nodes[size], first_arc[1], first_arc[1]);
  sides_from_.push_back(static_cast<int>(sides_.size()));

  for (const int end : {0, 1}) {
    walk(loop, end);
    const Chain& now = chains_[end][loop.tie];
    BackfeedSums& own = top[loop.between_roots() ? end : 0];
    own = own - BackfeedSums{now.first_hours, 0, now.ties};
  }
  saved_.resize(size);
  for (int place = 0; place < size; ++place) {
    const std::array chain = {&chains_[0][place], &chains_[1][place]};
    // For faults in the top section that holds the chains from these ends.
    const auto at_top = [&](int first, int last) {
      BackfeedSums sums = top[first];
      const int node = first * size;
      add_children(sides_from_[node], sides_from_[node + 1]);
      for (int end = first; end <= last; ++end) {
        add_children(*chain[end], end);
        sums = sums + BackfeedSums{chain[end]->first_hours, 0, chain[end]->ties};
      }
      return sums.hours * restored(sums.ties);
    };
    saved_[place] = chain[0]->saved + chain[1]->saved +
                    (loop.between_roots() ? at_top(0, 0) + at_top(1, 1) : at_top(0, 1));
  }
  for (int place = 0; place < size; ++place) {
    changes[place].*objective_ += saved_[loop.tie] - saved_[place];
  }
}

}  // namespace reconf
