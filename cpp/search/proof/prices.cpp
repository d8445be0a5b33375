#include "search/proof/prices.hpp"

#include <algorithm>
#include <utility>

namespace reconf {
namespace {

// Steps start at nearly twice Polyak's length, which leads into the middle of the best prices
// rather than to their edge. They are halved whenever so many have gained nothing.
constexpr double kFirstLength = 1.8, kLeastLength = 0.02;
constexpr int kQuietSteps = 25, kMostSteps = 1000;

}  // namespace

NodePrices::NodePrices(const Skeleton& skeleton, std::vector<double> by_node)
    : skeleton_(&skeleton), by_node_(std::move(by_node)) {
  add_up();
}

void NodePrices::add_up() {
  by_reach_.clear();
  for (const Skeleton::Way& way : skeleton_->ways) {
    by_reach_.push_back(0);
    for (const int node : way.heads) by_reach_.push_back(by_reach_.back() + by_node_[node]);
  }
  total_ = 0;
  for (const int node : skeleton_->shared) total_ += by_node_[node];
}

double NodePrices::bound_among(const Candidates& known, std::vector<double>& missing) const {
  double bound = total_;
  for (const int node : skeleton_->shared) missing[node] = 1;
  for (const std::vector<Candidate>& feeders : known) {
    std::pair<double, const Candidate*> least{kInfinity, nullptr};
    for (const Candidate& feeder : feeders) {
      const double cost = reduced_cost(feeder);
      if (cost < least.first) least = {cost, &feeder};
    }
    bound += least.first;
    if (least.second == nullptr) break;
    for (const auto [way, place] : least.second->reaches) {
      for (int k = 0; k < place; ++k) --missing[skeleton_->ways[way].heads[k]];
    }
  }
  return bound;
}

double NodePrices::improve(const Candidates& known, double target, double enough, double& work) {
  double work_of_step = 5 * static_cast<double>(by_reach_.size());
  for (const auto& feeders : known) work_of_step += 12 * static_cast<double>(feeders.size());
  std::vector<double> missing(by_node_.size());
  std::vector<double> best_prices = by_node_;
  double best = -kInfinity;
  double length = kFirstLength;
  for (int step = 0, quiet = 0; step < kMostSteps && length > kLeastLength; ++step) {
    work += work_of_step;
    const double bound = bound_among(known, missing);
    if (bound > best) {
      best = bound;
      best_prices = by_node_;
      quiet = 0;
    } else if (++quiet % kQuietSteps == 0) {
      length /= 2;
    }
    double squares = 0;
    for (const int node : skeleton_->shared) squares += missing[node] * missing[node];
    if (bound >= target - enough || squares == 0) break;
    const double size = length * (target - bound) / squares;
    for (const int node : skeleton_->shared) by_node_[node] += size * missing[node];
    add_up();
  }
  by_node_ = std::move(best_prices);
  add_up();
  return best;
}

}  // namespace reconf
