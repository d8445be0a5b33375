#include "search/weighted/improver.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <span>
#include <utility>

#include "grid/laterals.hpp"

namespace reconf {
namespace {

constexpr double kMinGain = 1e-12;  // below this, of a sum of about 1, it is rounding
// The rankings are in single precision, and noise of this share of their scale must not pass as
// gain.
constexpr double kRankingNoise = 1e-5;

}  // namespace

Improver::Improver(const Model& model, const Goal& goal, const LossModel& losses,
                   const std::shared_ptr<FeederMemory>& memory, const ImproverParams& params)
    : params_(params),
      within_limits_(goal.within_limits),
      scored_(model, goal, losses, memory),
      forest_(scored_.forest()),
      difference_(model.grid),
      crossing_(forest_.slots()),
      awake_(forest_),
      blocked_(forest_.slots()),
      is_junction_(find_junctions(model.grid)) {}

void Improver::start(const OpenEdges& open, const Sums& weights, std::uint64_t seed,
                     const Allowance& allowance) {
  scored_.reset(open, *allowance.control);
  weights_ = weights;
  random_ = Random(seed);
  allowance_ = allowance;
  on_change = nullptr;
  crossing_known_ = false;
  std::ranges::fill(blocked_, 0);
}

void Improver::find_crossing_loops() {
  std::vector<int> start(forest_.grid().edges.size() + 1);
  std::vector<std::pair<int, int>> on_edge;  // edges, each with a slot whose loop holds it
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    crossing_[slot].clear();
    if (!forest_.can_close(slot)) continue;
    forest_.find_loop(slot, loop_);
    for (const int arc : loop_.arcs) {
      on_edge.emplace_back(arc / 2, slot);
      ++start[arc / 2];
    }
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<int> slots(on_edge.size());
  for (const auto& [edge, slot] : on_edge) slots[--start[edge]] = slot;
  std::vector<int> listed_for(forest_.slots(), -1);
  for (const auto& [edge, slot] : on_edge) {
    const auto others = std::span(slots).subspan(start[edge], start[edge + 1] - start[edge]);
    if (others.size() > params_.max_loops_per_edge) continue;
    for (const int other : others) {
      if (other != slot && std::exchange(listed_for[other], slot) != slot) {
        crossing_[slot].push_back(other);
      }
    }
  }
  scored_.add_work(20 * static_cast<double>(on_edge.size()));
}

void Improver::wake_crossing(int slot) {
  for (const int other : crossing_[slot]) awake_.wake(other);
}

bool Improver::keep_if_better() {
  const auto change = scored_.evaluate();
  if (!change && scored_.trial().size() == 1) blocked_[scored_.trial().front().first] = 1;
  const bool gains = change && weights_.dot(*change) < -kMinGain;
  end_trial(gains);
  return gains;
}

void Improver::keep_if_promising(double error) {
  const double margin = error * weights_.losses * scored_.estimate_error_scale();
  if (scored_.changed() && weights_.dot(scored_.estimate()) < margin) {
    keep_if_better();
  } else {
    scored_.undo();
  }
}

void Improver::end_trial(bool keep) {
  if (!keep) {
    scored_.undo();
    return;
  }
  scored_.keep();
  if (on_change) on_change();
}

// ---- Single exchanges

Improver::Probe Improver::probe(int slot, int most_switching) {
  const Loop& loop = scored_.rank(slot);
  const double relief = params_.backfeed_relief * weights_.dot({0, scored_.added_around(loop)});
  const auto rate = [&](int place) {
    return weights_.dot(scored_.change(loop, place)) -
           params_.probe_error * weights_.losses * scored_.error_scale(place);
  };
  // On each side, the best of each stretch that is twice as far from the tie as the one before.
  std::array<std::vector<RatedPlace>, 2> sides;
  for (int place = 0; place < loop.size(); ++place) {
    if (!forest_.can_open(loop, place) || forest_.switching_after(loop, place) > most_switching)
      continue;
    std::vector<RatedPlace>& side = sides[place < loop.tie ? 0 : 1];
    const std::size_t stretch = std::bit_width(static_cast<unsigned>(std::abs(place - loop.tie)));
    side.resize(std::max(side.size(), stretch), {kInfinity, -1});
    side[stretch - 1] = std::min(side[stretch - 1], {rate(place), place});
  }
  Probe best{.change = -kMinGain};
  for (const std::vector<RatedPlace>& side : sides) {
    double added = -relief;  // to the ranking, by the last exchange: it mostly grows outwards
    for (const auto& [ranked, place] : side) {
      if (place < 0 || ranked + added >= best.change || halted()) continue;
      scored_.exchange(scored_.rank(slot), place);
      const auto change = scored_.evaluate();
      scored_.undo();
      if (!change) break;
      const double real = weights_.dot(*change);
      if (real < best.change) best = {place, real, static_cast<int>(change->switching)};
      added = real - ranked > params_.probe_error * relief ? real - ranked : -relief;
    }
  }
  return best;
}

bool Improver::make(int slot, const Probe& probe) {
  if (probe.place < 0) return false;
  scored_.exchange(scored_.rank(slot), probe.place);
  return keep_if_better();
}

bool Improver::try_exchanges(int slot, double error) {
  if (within_limits_ && error > 0) return make(slot, probe(slot, std::numeric_limits<int>::max()));
  const Loop* loop = &scored_.rank(slot);
  list_exchanges(forest_, *loop, gains_, [&](int place) {
    const double change = weights_.dot(scored_.change(*loop, place));
    const double margin = (error - kRankingNoise) * weights_.losses * scored_.error_scale(place);
    return change - margin < -kMinGain ? std::optional(change) : std::nullopt;
  });
  // After the best, the smallest move that gains: it is the likeliest to keep the limits.
  if (gains_.size() > params_.max_tries_per_tie) {
    const auto distance = [&](const auto& gain) { return std::abs(gain.second - loop->tie); };
    std::swap(gains_[params_.max_tries_per_tie - 1],
              *std::ranges::min_element(std::span(gains_).subspan(params_.max_tries_per_tie - 1),
                                        {}, distance));
    gains_.resize(params_.max_tries_per_tie);
  }
  for (std::size_t k = 0; k < gains_.size(); ++k) {
    if (k > 0) loop = &scored_.rank(slot);
    scored_.exchange(*loop, gains_[k].second);
    if (keep_if_better()) return true;
  }
  return false;
}

void Improver::descend(double error) {
  if (!std::exchange(crossing_known_, true)) find_crossing_loops();
  for (int first = 0; first < forest_.slots(); first += params_.ties_per_batch) {
    awake_.wake_range(first, std::min(first + params_.ties_per_batch, forest_.slots()));
    awake_.descend(random_, AwakeTies::kAnyMoves, [&](int slot) {
      const bool moved = !halted() && try_exchanges(slot, error);
      if (moved) wake_crossing(slot);
      return moved;
    });
  }
}

// ---- Other configurations

void Improver::adopt_from(const OpenEdges& other) {
  for (const auto rule : {Difference::Grouping::kIndependent, Difference::Grouping::kFinest}) {
    for (const std::vector<int>& group : difference_.groups(forest_, other, rule)) {
      if (group.size() == 1 || halted()) continue;  // a descent finds those
      difference_.apply(group, scored_);
      keep_if_promising(params_.group_error);
    }
  }
}

void Improver::walk_to(const OpenEdges& target) {
  for (const auto& group : difference_.groups(forest_, target, Difference::Grouping::kFinest)) {
    if (halted()) return;
    difference_.apply(group, scored_);
    end_trial(scored_.evaluate().has_value());
  }
}

// ---- Small steps

/// The cost for each unit of the way, and the place; -1 if no exchange of the loop will do.
RatedPlace Improver::cheapest_step(const Loop& loop, const Sums& way, double step) const {
  return best_exchange(forest_, loop, [&](int place) {
    const Sums change = scored_.change(loop, place);
    const double part = way.dot(change);
    const bool fits = part > step * params_.min_step && part <= step;
    return fits ? std::optional(weights_.dot(change) / part) : std::nullopt;
  });
}

void Improver::approach(const Sums& way, double step, const std::function<void()>& visit) {
  std::priority_queue<std::pair<double, int>> ties;  // by their cost when last ranked, negated
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    if (!forest_.can_close(slot)) continue;
    const auto [cost, place] = cheapest_step(scored_.rank(slot), way, step);
    if (place >= 0) ties.emplace(-cost, slot);
  }
  while (!ties.empty() && way.dot(scored_.estimate()) < 1 - step && !halted()) {
    const int slot = ties.top().second;
    ties.pop();
    const Loop& loop = scored_.rank(slot);
    const auto [cost, place] = cheapest_step(loop, way, step);
    if (place < 0) continue;
    const bool still_cheapest = ties.empty() || -cost >= ties.top().first;
    ties.emplace(-cost, slot);
    if (!still_cheapest) continue;
    scored_.exchange(loop, place);
    visit();
  }
  scored_.undo();
}

// ---- Kicks

int Improver::draw_kick(const Loop& loop) {
  // An exchange that moves no junction changes no other loop, and so opens no new way.
  int before = loop.tie - 1;
  int after = loop.tie + 1;
  while (before >= 0 && is_junction_[loop.fed(before)] == 0) --before;
  while (after < loop.size() && is_junction_[loop.fed(after)] == 0) ++after;
  places_.clear();
  for (int place = 0; place < loop.size(); ++place) {
    if ((place <= before || place >= after) && forest_.can_open(loop, place)) {
      places_.push_back(place);
    }
  }
  RatedPlace best{kInfinity, -1};
  for (int draw = 0; draw < params_.draws_per_kick && !places_.empty(); ++draw) {
    const int place = random_.pick(places_);
    best = std::min(best, {weights_.dot(scored_.change(loop, place)), place});
  }
  return best.second;
}

void Improver::make_random_exchanges(int slot) {
  for (int count = params_.kick.draw(random_); count > 0; --count) {
    const Loop& loop = scored_.rank(slot);
    if (const int place = draw_kick(loop); place >= 0) {
      scored_.exchange(loop, place);
      wake_crossing(slot);
    }
    if (crossing_[slot].empty()) return;
    slot = random_.pick(crossing_[slot]);
  }
}

bool Improver::descend_on_rankings() {
  bool goes_on = true;
  awake_.descend(random_, params_.max_moves_after_kick, [&](int slot) {
    if (!goes_on || !scored_.changed()) return false;
    const Loop& loop = scored_.rank(slot);
    const auto [change, best] = best_exchange(forest_, loop, [&](int place) {
      const double noise = kRankingNoise * weights_.losses * scored_.error_scale(place);
      return weights_.dot(scored_.change(loop, place)) + noise;
    });
    if (change >= -kMinGain) return false;
    scored_.exchange(loop, best);
    wake_crossing(slot);
    goes_on = blocked_[slot] == 0 || weights_.dot(scored_.estimate()) >= 0;
    return true;
  });
  return goes_on;
}

void Improver::kick(int times) {
  find_crossing_loops();
  to_kick_.clear();
  for (int slot = 0; slot < forest_.slots(); ++slot) {
    if (!crossing_[slot].empty()) to_kick_.push_back(slot);  // a descent has settled the others
  }
  std::vector<int> drawn(to_kick_.empty() ? 0 : times);
  for (int& slot : drawn) slot = random_.pick(to_kick_);
  std::ranges::stable_sort(drawn, {}, [&](int slot) { return slot / params_.ties_per_batch; });
  for (const int slot : drawn) {
    if (halted()) return;
    make_random_exchanges(slot);
    const std::size_t kicked = scored_.trial().size();
    if (descend_on_rankings()) {
      // The kicked ties move last, or they would just move back.
      for (std::size_t k = 0; k < kicked; ++k) awake_.wake(scored_.trial()[k].first);
      descend_on_rankings();
    }
    keep_if_promising(params_.kick_error);
  }
}

}  // namespace reconf
