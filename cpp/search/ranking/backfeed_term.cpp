#include "search/ranking/backfeed_term.hpp"

#include <span>

namespace reconf {
namespace {

std::vector<BackfeedArc> backfeed_arcs(const Model& model) {
  std::vector<BackfeedArc> arcs;
  for (const Edge& edge : model.grid.edges) {
    for (const int end : {0, 1}) {
      const Abilities tail = edge.device[end];
      const Abilities head = edge.device[1 - end];
      arcs.push_back({lets_through(tail)[kUntilManual],
                      lets_through(head)[kUntilManual],
                      edge.faults[kUntilManual],
                      {model.faults.hanging[arcs.size()][kUntilManual]},
                      (tail & kRemote) != 0,
                      (head & kRemote) != 0,
                      edge.closes_remotely});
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

std::uint64_t tie_in(int slot) {
  return std::uint64_t{1} << static_cast<unsigned>(slot) % 64;
}

/// What the ties that leave a section restore of its children, which come in lists. It widens
/// `ties` by those of the children restored, since they may lead to siblings.
template <class... Lists>
double restored(std::uint64_t& ties, const Lists&... children) {
  for (;;) {
    const std::uint64_t before = ties;
    double served = 0;
    const auto add = [&](std::span<const BackfeedSums> list) {
      for (const BackfeedSums& child : list) {
        if ((child.ties & ties) == 0) continue;
        served += child.served;
        ties |= child.ties;
      }
    };
    (add(children), ...);
    if (ties == before) return served;
  }
}

}  // namespace

BackfeedTerm::BackfeedTerm(const Model& model, Counted counted)
    : SubtreeSums(backfeed_arcs(model), backfeed_nodes(model.grid, counted)),
      objective_(counted.objective) {}

void BackfeedTerm::put_in_slot(int edge, int slot) {
  for (const int arc : {2 * edge, 2 * edge + 1}) {
    arcs_[arc].hanging.ties = arcs_[arc].closes_remotely ? tie_in(slot) : 0;
  }
}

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

void BackfeedTerm::price(const Section& own, const Section& next, std::uint64_t chain_ties,
                         Savings& savings) const {
  const double hours = next.before.hours - own.before.hours;
  const std::uint64_t beyond = chain_ties ^ next.before.ties;
  const auto sides = sides_between(own.side, next.side);
  std::uint64_t ties = chain_ties ^ own.before.ties;
  double served = restored(ties, sides);
  const bool by_other_ties = (ties & beyond) != 0;
  if (!by_other_ties) savings[0].fixed += hours * served;
  if ((beyond & ~ties) != 0) served = restored(ties |= beyond, sides);
  for (int remote = by_other_ties ? 0 : 1; remote < 2; ++remote) {
    savings[remote].fixed += hours * (served - next.before.served);
    savings[remote].per_served += hours;
  }
}

void BackfeedTerm::walk(const Loop& loop, int end) {
  const int size = loop.size();
  if (std::ssize(chains_[end]) < size) chains_[end].resize(size);
  Chain* const chains = chains_[end].data();
  sections_.clear();  // all but the first
  BackfeedSums total;
  int side = sides_from_[end == 0 ? 1 : size];
  Savings savings{};         // for faults in all of those but the last
  double last_restored = 0;  // after a fault in the last
  const auto start_section = [&] {
    const Section next{total, side};
    if (!sections_.empty()) price(sections_.back(), next, total.ties, savings);
    sections_.push_back(next);
    last_restored = 0;
  };
  for (int step = 0;; ++step) {
    const int place = end == 0 ? step : size - 1 - step;
    const BackfeedArc& arc = arcs_[loop.arcs[place] ^ end];
    const BackfeedSums whole =
        total + BackfeedSums{arc.hanging.hours, 0, arc.closes_remotely ? tie_in(loop.slot) : 0};
    if (sections_.empty()) {
      chains[place] = {0, whole.hours, side, {}, whole.ties};
    } else {
      const Saving& saving = savings[arc.closes_remotely ? 1 : 0];
      const Section& second = sections_.front();
      chains[place] = {saving.fixed + saving.per_served * total.served +
                           (whole.hours - sections_.back().before.hours) * last_restored,
                       second.before.hours, second.side, whole - second.before, whole.ties};
    }

    if (step == size - 1) return;
    const int node = place + 1 - end;
    if (arc.remote_at_tail) start_section();
    total.hours += arc.hours;
    if (arc.remote_at_head) start_section();
    total = total + beside_[node];
    side = sides_from_[node + 1 - end];
    if (beside_[node].ties == 0 || sections_.empty()) continue;
    savings = {};
    for (std::size_t k = 1; k < sections_.size(); ++k) {
      price(sections_[k - 1], sections_[k], total.ties, savings);
    }
    std::uint64_t ties = total.ties ^ sections_.back().before.ties;
    last_restored = restored(ties, sides_between(sections_.back().side, side));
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
  const auto saved_at = [&](int place) {
    const Chain& left = chains_[0][place];
    const Chain& right = chains_[1][place];
    const auto left_sides = sides_between(0, left.first_sides_end);
    const auto right_sides = sides_between(right.first_sides_end, sides_from_[size + 1]);
    const std::span left_second(&left.second, 1);
    const std::span right_second(&right.second, 1);
    // For faults in a top section.
    const auto at_top = [](BackfeedSums sums, const auto&... children) {
      return sums.hours == 0 ? 0 : sums.hours * restored(sums.ties, children...);
    };
    const BackfeedSums left_top = top[0] + BackfeedSums{left.first_hours, 0, left.ties};
    const BackfeedSums right_top = top[1] + BackfeedSums{right.first_hours, 0, right.ties};
    return left.saved + right.saved +
           (loop.between_roots()
                ? at_top(left_top, left_sides, left_second) +
                      at_top(right_top, right_sides, right_second)
                : at_top(left_top + right_top, left_sides, left_second, right_sides, right_second));
  };
  const double now = saved_at(loop.tie);
  for (int place = 0; place < size; ++place) changes[place].*objective_ += now - saved_at(place);
}

}  // namespace reconf
