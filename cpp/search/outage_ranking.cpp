#include "search/outage_ranking.hpp"

#include <utility>

namespace reconf {

OutageRanking::Subtree& OutageRanking::Subtree::operator+=(const Subtree& other) {
  faults = faults + other.faults;
  served += other.served;
  backfed += other.backfed;
  ties += other.ties;
  return *this;
}

OutageRanking::Subtree& OutageRanking::Subtree::operator-=(const Subtree& other) {
  faults = faults - other.faults;
  served -= other.served;
  backfed -= other.backfed;
  ties -= other.ties;
  return *this;
}

/// The outage of a chain that grows away from the supply, without back-feed.
class OutageRanking::Chain {
 public:
  /// A chain from a root.
  explicit Chain(double Served::* weight) : weight_(weight) {}

  /// A chain from within a feeder. Until it passes a device, its faults keep out `above`, which
  /// holds the whole loop already.
  Chain(double Served::* weight, const Faults& above) : weight_(weight), zone_(above), own_{} {}

  void add(const Arc& arc) {
    cross(arc.at_tail);
    add_faults(arc.own);
    cross(arc.at_head);
  }

  void add(const Subtree& node) {
    const double served = node.served.*weight_;
    const Faults all = {served, served, served, served};
    outage_ = outage_ + upstream_ * all;
    zone_ = zone_ + own_ * all;
    add_faults(node.faults);
  }

  [[nodiscard]] Faults ending_at(const Arc& open) const {
    return outage_ + open.hanging.faults * zone_;
  }

 private:
  void cross(const Faults& passes) {
    zone_ = zone_ * passes;
    own_ = own_ * passes + (Faults{1, 1, 1, 1} - passes);
  }

  void add_faults(const Faults& faults) {
    outage_ = outage_ + faults * zone_;
    upstream_ = upstream_ + faults * own_;
  }

  double Served::* weight_;
  Faults zone_{};              // served beyond the last device
  Faults own_ = {1, 1, 1, 1};  // 1 once that device is on the chain
  Faults upstream_{};          // faults that keep out whatever is added
  Faults outage_{};
};

/// What remote ties save on such a chain.
class OutageRanking::Backfeed {
 public:
  explicit Backfeed(double Served::* weight) : weight_(weight) {}

  void add(const Arc& arc) {
    if (arc.remote_at_tail) start_section();
    add_hours(arc.own[kUntilManual]);
    if (arc.remote_at_head) start_section();
  }

  void add(const Subtree& node) {
    saved_ += node.served.*weight_ * hours_before_tie_ + node.backfed.*weight_ * hours_here_;
    saved_by_next_tie_ += node.served.*weight_ * hours_after_tie_;
    backfed_here_ += node.backfed.*weight_;
    add_hours(node.faults[kUntilManual]);
    if (node.ties < 0.5) return;
    saved_ += std::exchange(saved_by_next_tie_, 0);
    hours_before_tie_ += std::exchange(hours_after_tie_, 0);
  }

  [[nodiscard]] Faults ending_at(const Arc& open) const {
    const double saved = saved_ + open.hanging.ties * saved_by_next_tie_ +
                         open.hanging.faults[kUntilManual] * backfed_here_;
    return {0, -saved, 0, 0};
  }

 private:
  void start_section() {
    hours_after_tie_ += std::exchange(hours_here_, 0);
    backfed_here_ = 0;
  }

  void add_hours(double hours) {
    saved_ += hours * backfed_here_;
    hours_here_ += hours;
  }

  double Served::* weight_;
  double hours_here_ = 0, backfed_here_ = 0;  // in the last section
  double hours_before_tie_ = 0;               // of earlier sections with a tie beyond them
  double hours_after_tie_ = 0;                // of those without, so far
  double saved_ = 0, saved_by_next_tie_ = 0;
};

OutageRanking::OutageRanking(const Model& model, const Goal& goal) : model_(&model) {
  for (const Objective objective : goal.objectives) {
    by_load_ |= objective == Objective::kEns;
    by_customers_ |= objective == Objective::kSaidi || objective == Objective::kSaifi;
  }
  for (int arc = 0; arc < 2 * std::ssize(model.grid.edges); ++arc) {
    const Edge& edge = model.grid.edges[arc / 2];
    const Abilities tail = edge.device[arc % 2];
    const Abilities head = edge.device[1 - arc % 2];
    const double ties = model.grid.backfeed && edge.closes_remotely() ? 1 : 0;
    arcs_.push_back({lets_through(tail),
                     lets_through(head),
                     model.faults.edge[arc / 2],
                     {model.faults.hanging[arc], {}, {}, ties},
                     (tail & kRemote) != 0,
                     (head & kRemote) != 0});
  }
}

inline OutageRanking::Subtree OutageRanking::lift(int arc, const Subtree& beyond) const {
  const Arc& through = arcs_[arc];
  Subtree lifted = beyond;
  lifted.faults = (beyond.faults * through.at_head + through.own) * through.at_tail;
  if (through.remote_at_tail || through.remote_at_head) {
    lifted.backfed = beyond.ties > 0.5 ? beyond.served : Served{};
  }
  return lifted;
}

void OutageRanking::reset(const Forest& forest, Feeder& feeder) {
  const Grid& grid = model_->grid;
  subtrees_.resize(grid.nodes.size());
  for (std::size_t node = 0; node < grid.nodes.size(); ++node) {
    subtrees_[node] = {model_->faults.node[node], served_at(grid.nodes[node]), {}, 0};
  }
  for (const int root : grid.roots) {
    feeder.build(root, forest.closed());
    for (const auto [at, arc] : feeder.open_ends())
      subtrees_[feeder.node(at)] += arcs_[arc].hanging;
    for (int at = feeder.size() - 1; at > 0; --at) {
      subtrees_[feeder.node(feeder.parent(at))] += lift(feeder.arc(at), subtrees_[feeder.node(at)]);
    }
  }
}

void OutageRanking::take_apart(const Loop& loop) {
  const Graph& graph = model_->grid.graph;
  if (std::ssize(beside_) <= loop.size()) beside_.resize(loop.size() + 1);
  // Node k of the loop lies between its arcs k - 1 and k.
  const auto without = [&](int k, int arc, bool open) {
    beside_[k] = subtrees_[graph.tail(arc)];
    beside_[k] -= open ? arcs_[arc].hanging : lift(arc, subtrees_[graph.head(arc)]);
  };
  for (int k = 0; k <= loop.tie; ++k) without(k, loop.arcs[k], k == loop.tie);
  for (int k = loop.tie; k < loop.size(); ++k) without(k + 1, loop.arcs[k] ^ 1, k == loop.tie);
}

Faults OutageRanking::served_beyond_devices(const Forest& forest, int node,
                                            double Served::* weight) const {
  Faults served{};
  Faults going = {1, 1, 1, 1};
  while (going[kUntilRemote] != 0) {  // the span that goes furthest
    const int arc = forest.parent_arc(node);
    const Faults on = arc < 0 ? Faults{} : going * arcs_[arc].at_head * arcs_[arc].at_tail;
    const double here = subtrees_[node].served.*weight;
    served = served + (going - on) * Faults{here, here, here, here};
    going = on;
    if (arc >= 0) node = model_->grid.graph.tail(arc);
  }
  return served;
}

template <class Walker, class Record>
void OutageRanking::walk(const Loop& loop, Walker start, Record record) const {
  const Graph& graph = model_->grid.graph;
  const bool two_roots = graph.tail(loop.arcs.front()) != graph.head(loop.arcs.back());
  const int last = loop.size() - 1;
  for (const int backwards : {0, 1}) {
    Walker chain = start;
    if (two_roots) chain.add(beside_[backwards != 0 ? last + 1 : 0]);
    for (int step = 0;; ++step) {
      const int place = backwards != 0 ? last - step : step;
      const Arc& arc = arcs_[loop.arcs[place] ^ backwards];
      record(place, chain.ending_at(arc));
      if (step == last) break;
      chain.add(arc);
      chain.add(beside_[place + 1 - backwards]);
    }
  }
}

void OutageRanking::rank(const Forest& forest, const Loop& loop, std::vector<Outage>& changes) {
  const Graph& graph = model_->grid.graph;
  const int top = graph.tail(loop.arcs.front());
  const bool two_roots = top != graph.head(loop.arcs.back());
  take_apart(loop);
  changes.assign(loop.size(), {});
  const auto price = [&](double Served::* weight, double Outage::* hours) {
    const auto record = [&](int place, const Faults& outage) {
      changes[place].*hours += outage[kUntilRemote] + outage[kUntilManual] + outage[kUntilRepair];
      if (hours == &Outage::saidi) changes[place].saifi += outage[kFaultCount];
    };
    walk(loop,
         two_roots ? Chain(weight) : Chain(weight, served_beyond_devices(forest, top, weight)),
         record);
    if (model_->faults.remote_ties) walk(loop, Backfeed(weight), record);
  };
  if (by_load_) price(&Served::load_kw, &Outage::ens);
  if (by_customers_) price(&Served::customers, &Outage::saidi);
  const Outage now = changes[loop.tie];
  for (Outage& change : changes) change += {-now.ens, -now.saidi, -now.saifi};
}

void OutageRanking::exchange(const Forest& forest, const Loop& loop, int place) {
  const Graph& graph = model_->grid.graph;
  take_apart(loop);
  Subtree left = arcs_[loop.arcs[place]].hanging;
  for (int k = place; k > 0; --k) {
    left += beside_[k];
    subtrees_[graph.tail(loop.arcs[k])] = left;
    left = lift(loop.arcs[k - 1], left);
  }
  Subtree right = arcs_[loop.arcs[place] ^ 1].hanging;
  for (int k = place + 1; k < loop.size(); ++k) {
    right += beside_[k];
    subtrees_[graph.tail(loop.arcs[k])] = right;
    right = lift(loop.arcs[k] ^ 1, right);
  }
  left += beside_[0];
  right += beside_[loop.size()];
  int node = graph.tail(loop.arcs.front());
  if (const int other = graph.head(loop.arcs.back()); other != node) {
    subtrees_[node] = left;
    subtrees_[other] = right;
    return;
  }
  // Each side holds the top node's old subtree with only its own part renewed.
  Subtree renewed = left;
  renewed += right;
  renewed -= subtrees_[node];
  for (int arc = forest.parent_arc(node); arc >= 0; arc = forest.parent_arc(node)) {
    Subtree parent = subtrees_[graph.tail(arc)];
    parent -= lift(arc, subtrees_[node]);
    parent += lift(arc, renewed);
    subtrees_[node] = std::exchange(renewed, parent);
    node = graph.tail(arc);
  }
  subtrees_[node] = renewed;
}

}  // namespace reconf
