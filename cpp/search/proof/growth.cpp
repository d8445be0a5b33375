#include "search/proof/growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "search/proof/env.hpp"

namespace reconf {

Growth::Growth(const ProofGrid& grid, ProofBudget& budget)
    : skeleton_(&grid.skeleton), budget_(&budget), bound_(grid), stack_(1) {}

std::vector<Candidate> Growth::find_least(const Costing& costing, const NodePrices& prices,
                                          int head, double& least) {
  cutoff_ = kept_below_ = least;
  lowers_cutoff_ = true;
  most_ = std::numeric_limits<std::size_t>::max();
  std::vector<Candidate> found = run(costing, prices, head);
  least = cutoff_;
  return found;
}

std::vector<Candidate> Growth::list(const Costing& costing, const NodePrices& prices, int head,
                                    double cutoff, std::size_t most) {
  cutoff_ = kept_below_ = cutoff;
  lowers_cutoff_ = false;
  most_ = most;
  return run(costing, prices, head);
}

std::vector<Candidate> Growth::run(const Costing& costing, const NodePrices& prices, int head) {
  prices_ = &prices;
  bound_.start(costing, prices, head);
  stack_.front() = all_choices(*skeleton_);
  explore(0);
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

int Growth::next_chain(const Choices& choices) const {
  int widest = -1;
  double most = -1;
  for (const int way : bound_.outline().border()) {
    const Choice& choice = choices[way / 2];
    if (!choice.may_close) continue;
    if (ENV("B",0) == 0) return way / 2;
  }
  for (const int way : bound_.outline().border()) {
    const Choice& choice = choices[way / 2];
    if (choice.last - choice.first <= std::max(most, 0.0)) continue;
    most = choice.last - choice.first;
    widest = way / 2;
  }
  return widest;
}

void Growth::narrow(Choices& choices, double slack) const {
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
  }
}

void Growth::record(const Choices& choices) {
  std::optional<Candidate> feeder = bound_.assess(choices);
  if (!feeder) return;
  const double cost = prices_->reduced_cost(*feeder);
  if (cost > kept_below_) return;
  if (lowers_cutoff_) cutoff_ = std::min(cutoff_, cost);
  found_.push_back(std::move(*feeder));
}

void Growth::explore(std::size_t depth) {
  Choices& choices = stack_[depth];
  int chain = -1;
  for (int pass = 0;; ++pass) {
    budget_->take_from(bound_.work);
    if (budget_->spent() || found_.size() > most_ || !bound_.trace(choices)) return;
    chain = next_chain(choices);
    if (chain < 0) return record(choices);
    if (pass == ENV("P",1)) break;
    const double slack = cutoff_ - bound_.bound(choices, ENV("ST",0.5) / (1 + pass*0.5));
    if (slack < 0) return;
    narrow(choices, slack);
  }

  const Skeleton::Way& way = skeleton_->ways[2 * chain];
  const Choice whole = choices[chain];
  std::array halves = {whole, whole};
  bool second_first = false;
  if (whole.may_close) {
    halves[0].may_close = false;
    halves[1].first = whole.last + 1;
    second_first = bound_.excess_if_closed(chain) == 0;
  } else {
    halves[0].last = (whole.first + whole.last) / 2;
    halves[1].first = halves[0].last + 1;
    second_first = whole.aim > halves[0].last + 0.5;
  }
  if (second_first) std::swap(halves[0], halves[1]);
  if (stack_.size() == depth + 1) stack_.emplace_back();
  for (Choice& half : halves) {
    settle_on_switches(way, half);
    if (half.may_open()) half.aim = std::clamp<double>(half.aim, half.first, half.last);
    (stack_[depth + 1] = choices)[chain] = half;
    explore(depth + 1);
  }
}

}  // namespace reconf
