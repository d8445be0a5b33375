#include "search/navigator.hpp"

#include <cmath>
#include <utility>

namespace reconf {
namespace {

constexpr int kMostExchanges = 2000;  // before rounding in the running sums is wiped

}  // namespace

Navigator::Navigator(Search& search, const LossModel& losses)
    : search_(&search),
      losses_(&losses),
      with_outage_(Needs::of(search.goal().objectives).outage),
      forest_(search.model().grid),
      route_(search.model().grid),
      feeder_(search.model().grid),
      outage_(search.model(), search.goal()) {
  sum_up();
}

void Navigator::sum_up() {
  const Grid& grid = forest_.grid();
  beyond_ = losses_->demand;
  crossed_.assign(grid.nodes.size(), {});
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    for (const int node : grid.edges[forest_.open()[slot]].node) crossed_[node].flip(bit(slot));
  }
  for (const int root : grid.roots) {
    feeder_.build(root, forest_.closed());
    for (int at = feeder_.size() - 1; at > 0; --at) {
      const int parent = feeder_.node(feeder_.parent(at));
      beyond_[parent].add(1, beyond_[feeder_.node(at)]);
      crossed_[parent] ^= crossed_[feeder_.node(at)];
    }
  }
  if (with_outage_) outage_.reset(forest_, feeder_);
  exchanges_ = 0;
  search_->add_work(50 * static_cast<double>(grid.nodes.size()));
}

const Loop& Navigator::rank(int slot) {
  forest_.find_loop(slot, loop_);
  Flow left;
  Flow right;
  float resistance = 0;
  for (int place = 0; place < loop_.size(); ++place) {
    resistance += losses_->resistance[loop_.edge(place)];
  }
  for (int place = 0; place < loop_.tie; ++place) {
    left.add(losses_->resistance[loop_.edge(place)], beyond_[fed(loop_, place)]);
  }
  for (int place = loop_.tie + 1; place < loop_.size(); ++place) {
    right.add(losses_->resistance[loop_.edge(place)], beyond_[fed(loop_, place)]);
  }
  const float drops = std::sqrt(left.dot(left)) + std::sqrt(right.dot(right));
  left.add(-1, right);

  const double idle = losses_->idle[loop_.edge(loop_.tie)];
  loss_changes_.resize(loop_.size());
  for (int place = 0; place < loop_.size(); ++place) {
    const Flow& moved = beyond_[fed(loop_, place)];
    const float squared = moved.dot(moved);
    const float gain = moved.dot(left) * (place < loop_.tie ? 2.0F : -2.0F);
    loss_changes_[place] = {resistance * squared - gain + idle - losses_->idle[loop_.edge(place)],
                            resistance * squared + 2 * std::sqrt(squared) * drops};
  }
  loss_changes_[loop_.tie] = {};
  if (with_outage_) {
    outage_.rank(forest_, loop_, outage_changes_);
  } else {
    outage_changes_.resize(loop_.size());
  }
  search_->add_work(100 + (with_outage_ ? 50 : 20) * loop_.size());
  return loop_;
}

Navigator::Ties Navigator::crossing(const Loop& loop) const {
  Ties ties;
  for (int place = 0; place < loop.size(); ++place) {
    if (place != loop.tie) ties |= crossed_[fed(loop, place)];
  }
  return ties;
}

void Navigator::exchange(const Loop& loop, int place) {
  if (with_outage_) outage_.exchange(forest_, loop, place);
  const Flow moved = beyond_[fed(loop, place)];
  const Ties own = Ties().set(bit(loop.slot));
  const Ties others = crossed_[fed(loop, place)] ^ own;
  // Between the tie and the opened edge the flow turns round: each node is now fed by the edge
  // that it used to feed. The rest of that side loses the moved subtree and the other gains it.
  const int step = place < loop.tie ? -1 : 1;
  Flow passed_on;
  Ties passed_ties = own;
  for (int at = loop.tie + step; at != place + step; at += step) {
    Flow& flow = beyond_[fed(loop, at)];
    const Flow old = std::exchange(flow, moved);
    flow.add(-1, passed_on);
    passed_on = old;
    passed_ties = std::exchange(crossed_[fed(loop, at)], passed_ties ^ others);
  }
  const auto shift = [&](int from, int direction, float sign) {
    for (int at = from; at >= 0 && at < loop.size(); at += direction) {
      beyond_[fed(loop, at)].add(sign, moved);
      crossed_[fed(loop, at)] ^= others;
    }
  };
  shift(place + step, step, -1);
  shift(loop.tie - step, -step, 1);
  forest_.exchange(loop, place);
  search_->add_work(100 + (with_outage_ ? 35 : 15) * loop.size());
  if (++exchanges_ == kMostExchanges) sum_up();
}

void Navigator::go_to(const OpenEdges& open) {
  route_.follow(*this, forest_, open, loop_);
  search_->add_work(3 * forest_.slots());
}

}  // namespace reconf
