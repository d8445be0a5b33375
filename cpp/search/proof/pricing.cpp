#include "search/proof/pricing.hpp"

#include <algorithm>
#include <cmath>

#include "support/order.hpp"

namespace reconf {
namespace {

constexpr std::size_t kMostLearnt = 100;  // at a time, for each head
// The tolerance is the greater of these shares: of the stretch's depth, and of its value.
constexpr double kOfDepth = 0.2, kOfValue = 1e-4;

std::vector<double> marginal_costs(const Costing& costing, const ProofGrid& grid,
                                   const std::uint8_t* closed, Growth& growth, Candidates& known) {
  std::vector<double> by_node(grid.grid().nodes.size());
  if (costing.stretch.point >= 0) growth.take_apart(costing, closed, known, by_node);
  return by_node;
}

}  // namespace

Pricing::Pricing(const ProofGrid& grid, const Goal& goal, const Stretch& stretch,
                 const std::vector<std::uint8_t>& closed, Growth& growth)
    : costing_(grid, goal, stretch, closed.data()),
      known_(grid.cut.heads.size()),
      prices_(grid.skeleton, marginal_costs(costing_, grid, closed.data(), growth, known_)) {
  hope_ = estimate();
}

void Pricing::learn(int head, const std::vector<Candidate>& feeders) {
  std::vector<int> order =
      rising_order(feeders.size(), [&](int k) { return prices_.reduced_cost(feeders[k]); });
  order.resize(std::min(order.size(), kMostLearnt));
  std::vector<Candidate>& known = known_[head];
  for (const int k : order) {
    const auto same = std::ranges::find(known, feeders[k].reaches, &Candidate::reaches);
    if (same == known.end()) {
      known.push_back(feeders[k]);
    } else {  // behind a trunk, two bounds on one feeder may differ a little
      same->cost = std::min(same->cost, feeders[k].cost);
    }
  }
}

const Candidate& Pricing::cheapest(int head) const {
  return *std::ranges::min_element(
      known_[head], {}, [&](const Candidate& each) { return prices_.reduced_cost(each); });
}

double Pricing::least(int head) const {
  return known_[head].empty() ? kInfinity : prices_.reduced_cost(cheapest(head));
}

double Pricing::estimate() const {
  double sum = constant() + prices_.total();
  for (int head = 0; head < std::ssize(known_); ++head) sum += least(head);
  return sum;
}

double Pricing::room() const {
  const double limit = costing_.stretch.limit;
  return limit + kProofMargin * (limit + std::abs(constant())) - constant() - prices_.total();
}

double Pricing::slack() const {
  const double slack = room() + constant() + prices_.total() - estimate();
  return std::isfinite(slack) ? slack : kInfinity;
}

double Pricing::tolerance() const {
  const Stretch& stretch = costing_.stretch;
  return std::max(kOfDepth * (stretch.limit - stretch.best), kOfValue * stretch.best);
}

bool Pricing::settled() const {
  return slack() == kInfinity || estimate() >= hope_ - tolerance();
}

void Pricing::reprice(double& work) {
  if (settled()) return;
  double target = 0;  // the cost of the stretch's best point, whose feeders come first
  for (const auto& feeders : known_) target += feeders.front().cost;
  hope_ = constant() + prices_.improve(known_, target, tolerance() / 4, work);
}

}  // namespace reconf
