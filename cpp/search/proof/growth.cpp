#include "search/proof/growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace reconf {

Growth::Growth(const ProofGrid& grid, ProofBudget& budget)
    : skeleton_(&grid.skeleton),
      budget_(&budget),
      bound_(grid),
      stack_(1),
      guide_(grid.skeleton.chains()) {}

std::vector<Candidate> Growth::find_least(const Costing& costing, const NodePrices& prices,
                                          int head, const Candidate& known, int changes) {
  cutoff_ = kept_below_ = lowered_below_ = prices.reduced_cost(known);
  most_ = std::numeric_limits<std::size_t>::max();
  std::ranges::fill(guide_, 0);
  for (const auto [way, place] : known.reaches)
    guide_[way / 2] = place == skeleton_->ways[way].size();
  return run(costing, prices, head, changes);
}

std::vector<Candidate> Growth::list(const Costing& costing, const NodePrices& prices, int head,
                                    double expected, double cutoff, std::size_t most) {
  cutoff_ = kept_below_ = cutoff;
  lowered_below_ = expected;
  most_ = most;
  return run(costing, prices, head, kAnyChanges);
}

std::vector<Candidate> Growth::run(const Costing& costing, const NodePrices& prices, int head,
                                   int changes) {
  prices_ = &prices;
  bound_.start(costing, prices, head);
  stack_.front() = all_choices(*skeleton_);
  explore(0, changes);
  budget_->take_from(bound_.work, 0);
  return std::exchange(found_, {});
}

void Growth::take_apart(const Costing& costing, const std::uint8_t* closed, Candidates& known,
                        std::vector<double>& marginal_costs) {
  const NodePrices none(*skeleton_, std::vector<double>(marginal_costs.size()));
  for (int head = 0; head < std::ssize(known); ++head) {
    Choices choices = choices_of(*skeleton_, closed);
    bound_.start(costing, none, head);
    bound_.trace(choices);
    bound_.find_marginal_costs(choices, marginal_costs);
    if (auto feeder = bound_.assess(choices)) known[head].push_back(std::move(*feeder));
  }
  budget_->take_from(bound_.work, 0);
}

bool Growth::has_choice(const Choices& choices) const {
  return std::ranges::any_of(bound_.outline().border(), [&](int way) {
    return choices[way / 2].may_close || choices[way / 2].first < choices[way / 2].last;
  });
}

int Growth::next_chain(const Choices& choices) const {
  // The chain that gains the most by closing, as the bound is loosest there; or else the widest.
  std::tuple<bool, double, int> best{false, -kInfinity, -1};
  for (const int way : bound_.outline().border()) {
    const int chain = way / 2;
    const Choice& choice = choices[chain];
    const double gain =
        choice.may_close ? bound_.gain_if_closed(chain) : choice.last - choice.first;
    best = std::max(best, {choice.may_close, std::isfinite(gain) ? gain : 0, chain});
  }
  return std::get<2>(best);
}

bool Growth::narrow(Choices& choices, double slack) const {
  bool closed = false;
  for (const int way : bound_.outline().border()) {
    const int chain = way / 2;
    Choice& choice = choices[chain];
    const auto ruled_out = [&](int place) {
      return skeleton_->ways[2 * chain].can_open[place] == 0 || bound_.excess(chain, place) > slack;
    };
    while (choice.may_open() && ruled_out(choice.first)) ++choice.first;
    while (choice.may_open() && ruled_out(choice.last)) --choice.last;
    if (choice.may_close && bound_.excess_if_closed(chain) > slack) choice.may_close = false;
    if (!choice.may_close) choice.aim = std::clamp<double>(choice.aim, choice.first, choice.last);
    closed = closed || !choice.may_open();
  }
  return closed;
}

void Growth::record(const Choices& choices) {
  std::optional<Candidate> feeder = bound_.assess(choices);
  if (!feeder) return;
  const double cost = prices_->reduced_cost(*feeder);
  if (cost > kept_below_) return;
  if (cost < lowered_below_) cutoff_ = std::min(cutoff_, cost);
  found_.push_back(std::move(*feeder));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as there are chains, which obstacle.cpp bounds
void Growth::explore(std::size_t depth, int changes) {
  Choices& choices = stack_[depth];
  for (bool grown = true; grown;) {
    budget_->take_from(bound_.work);
    if (budget_->spent() || found_.size() > most_ || !bound_.trace(choices)) return;
    if (bound_.breaks_a_limit(choices)) return;
    if (!has_choice(choices)) return record(choices);
    const double slack = cutoff_ - bound_.bound(choices);
    if (slack < 0) return;
    grown = narrow(choices, slack);
  }
  if (!has_choice(choices)) return explore(depth, changes);

  const int chain = next_chain(choices);
  const Skeleton::Way& way = skeleton_->ways[2 * chain];
  const Choice whole = choices[chain];
  std::array halves = {whole, whole};
  bool second_first = false;
  if (whole.may_close) {
    halves[0].may_close = false;
    halves[1].first = whole.last + 1;
    second_first = bound_.gain_if_closed(chain) > 0;
  } else {
    halves[0].last = (whole.first + whole.last) / 2;
    halves[1].first = halves[0].last + 1;
    second_first = whole.aim > halves[0].last + 0.5;
  }
  if (second_first) std::swap(halves[0], halves[1]);
  if (stack_.size() == depth + 1) stack_.emplace_back();
  for (Choice& half : halves) {
    const int left = changes - (whole.may_close && half.may_close != (guide_[chain] != 0) ? 1 : 0);
    if (left < 0) continue;
    settle_on_switches(way, half);
    if (half.may_open()) half.aim = std::clamp<double>(half.aim, half.first, half.last);
    (stack_[depth + 1] = choices)[chain] = half;
    explore(depth + 1, left);
  }
}

}  // namespace reconf
