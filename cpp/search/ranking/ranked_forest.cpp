#include "search/ranking/ranked_forest.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

// The numbers added to the work are rough nanoseconds for a call, and for each edge that it
// visits.

namespace reconf {
namespace {

// Before rounding in the running sums is wiped. A larger grid takes one for each node, as an
// exchange touches few of its sums.
constexpr std::size_t kMaxExchanges = 2000;

}  // namespace

RankedForest::RankedForest(const Model& model, const Goal& goal, const LossModel& losses,
                           double& work)
    : work_(&work),
      losses_(&losses),
      forest_(model.grid),
      route_(model.grid),
      feeder_(model.grid),
      outage_(model, goal),
      magnitude_(losses.demand.size()) {
  recompute_sums();
}

void RankedForest::reset(const OpenEdges& open) {
  forest_.reset(open);
  recompute_sums();
}

template <std::size_t Used>
void RankedForest::update_magnitude(int node) {
  magnitude_[node] = std::sqrt(subtree_demand_[node].dot<Used>(subtree_demand_[node]));
}

void RankedForest::recompute_sums() {
  const Grid& grid = forest_.grid();
  subtree_demand_ = losses_->demand;
  crossed_.assign(grid.nodes.size(), {});
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    for (const int node : grid.edges[forest_.open()[slot]].node) crossed_[node].flip(bit(slot));
    outage_.put_in_slot(forest_.open()[slot], slot);
  }
  for (const int root : grid.roots) {
    feeder_.build(root, forest_.closed());
    for (int at = feeder_.size() - 1; at > 0; --at) {
      const int parent = feeder_.node(feeder_.parent(at));
      subtree_demand_[parent].add(1, subtree_demand_[feeder_.node(at)]);
      crossed_[parent] ^= crossed_[feeder_.node(at)];
      update_magnitude<Flow::kParts>(feeder_.node(at));
    }
    outage_.each([&](auto& term) { term.reset(feeder_); });
  }
  exchanges_ = 0;
  *work_ += 50 * static_cast<double>(grid.nodes.size());
}

template <std::size_t Used>
void RankedForest::rank_losses() {
  const int size = loop_.size();
  const float* const resistances = losses_->resistance.data();
  const Flow* const beyond = subtree_demand_.data();
  Flow left;
  Flow right;
  float resistance = resistances[loop_.edge(loop_.tie)];
  for (int place = 0; place < loop_.tie; ++place) {
    resistance += resistances[loop_.edge(place)];
    left.add<Used>(resistances[loop_.edge(place)], beyond[loop_.nodes[place + 1]]);
  }
  for (int place = loop_.tie + 1; place < size; ++place) {
    resistance += resistances[loop_.edge(place)];
    right.add<Used>(resistances[loop_.edge(place)], beyond[loop_.nodes[place]]);
  }
  const float drops = 2 * (std::sqrt(left.dot<Used>(left)) + std::sqrt(right.dot<Used>(right)));
  left.add<Used>(-1, right);

  const double idle = losses_->idle[loop_.edge(loop_.tie)];
  const auto price = [&](int place, int node, float sign) {
    const float squared = resistance * magnitude_[node] * magnitude_[node];
    loss_changes_[place] = {
        squared + sign * beyond[node].dot<Used>(left) + idle - losses_->idle[loop_.edge(place)],
        squared + magnitude_[node] * drops};
  };
  for (int place = 0; place < loop_.tie; ++place) price(place, loop_.nodes[place + 1], -2);
  for (int place = loop_.tie + 1; place < size; ++place) price(place, loop_.nodes[place], 2);
}

const Loop& RankedForest::rank(int slot) {
  forest_.find_loop(slot, loop_);
  const int size = loop_.size();
  if (std::ssize(loss_changes_) < size) {
    loss_changes_.resize(size);
    outage_changes_.resize(size);
  }
  if (losses_->parts_used <= 2) {
    rank_losses<2>();
  } else if (losses_->parts_used <= 8) {
    rank_losses<8>();
  } else {
    rank_losses<Flow::kParts>();
  }
  if (outage_.terms() > 0) std::fill_n(outage_changes_.begin(), size, Outage{});
  outage_.each([&](auto& term) { term.rank(forest_, loop_, outage_changes_.data()); });
  *work_ += 60 + (16 + outage_.work_per_place()) * size;
  return loop_;
}

RankedForest::Ties RankedForest::crossing(const Loop& loop) const {
  Ties ties;
  for (int place = 0; place < loop.size(); ++place) {
    if (place != loop.tie) ties |= crossed_[loop.fed(place)];
  }
  return ties;
}

template <std::size_t Used>
void RankedForest::move_flows(const Loop& loop, int place) {
  const Flow moved = subtree_demand_[loop.fed(place)];
  const Ties own = Ties().set(bit(loop.slot));
  const Ties others = crossed_[loop.fed(place)] ^ own;
  // Between the tie and the opened edge the flow turns round: each node is now fed by the edge
  // that it used to feed. The rest of that side loses the moved subtree and the other gains it.
  const int outwards = place < loop.tie ? -1 : 1;
  Flow passed_on;
  Ties passed_ties = own;
  for (int at = loop.tie + outwards; at != place + outwards; at += outwards) {
    Flow& flow = subtree_demand_[loop.fed(at)];
    const Flow old = std::exchange(flow, moved);
    flow.add<Used>(-1, passed_on);
    passed_on = old;
    update_magnitude<Used>(loop.fed(at));
    passed_ties = std::exchange(crossed_[loop.fed(at)], passed_ties ^ others);
  }
  const auto shift = [&](int from, int direction, float sign) {
    for (int at = from; at >= 0 && at < loop.size(); at += direction) {
      subtree_demand_[loop.fed(at)].add<Used>(sign, moved);
      crossed_[loop.fed(at)] ^= others;
      update_magnitude<Used>(loop.fed(at));
    }
  };
  shift(place + outwards, outwards, -1);
  shift(loop.tie - outwards, -outwards, 1);
}

void RankedForest::exchange(const Loop& loop, int place) {
  outage_.put_in_slot(loop.edge(place), loop.slot);
  outage_.each([&](auto& term) { term.exchange(forest_, loop, place); });
  if (losses_->parts_used <= 2) {
    move_flows<2>(loop, place);
  } else {
    move_flows<Flow::kParts>(loop, place);
  }
  forest_.exchange(loop, place);
  *work_ += 60 + (12 + 6 * outage_.terms()) * loop.size();
  if (++exchanges_ > std::max<std::size_t>(kMaxExchanges, magnitude_.size())) recompute_sums();
}

void RankedForest::go_to(const OpenEdges& open) {
  route_.follow(*this, forest_, open, loop_);
  *work_ += 3 * forest_.slots();
}

}  // namespace reconf
