#include "search/proof/feeder_bound.hpp"

#include <algorithm>
#include <cmath>

// The numbers added to the work are rough nanoseconds.

namespace reconf {
namespace {

// For a feeder behind a trunk. The estimate starts from that of a similar one.
constexpr int kSweepsOfAFeeder = 3;
constexpr int kSweepsFromNothing = 8;
// How far each bound moves the guesses for the next towards its own best choice. What lies beyond a
// chain changes fast with the marginal losses, and must be approached in small steps.
constexpr double kStepOfAim = 0.5, kStepBeyond = 0.1, kLongestStepBeyond = 1;

/// The name of a lateral's node in the tree of the flow. Both ways of a chain may hold it.
int on_lateral(int arc, int way) {
  return arc ^ (way % 2);
}

}  // namespace

FeederBound::FeederBound(const ProofGrid& grid)
    : grid_(&grid),
      skeleton_(&grid.skeleton),
      outline_(grid.grid(), grid.skeleton),
      beyond_(grid, outline_),
      flow_(grid.flow),
      outage_(grid.grid()),
      overload_(grid),
      evaluator_(grid.cut.model, {.outage = true}),
      reliability_(grid.grid(), grid.cut.model.faults),
      closed_(grid.grid().edges.size(), 1),
      by_reach_(grid.skeleton.reaches),
      best_(grid.skeleton.chains()) {}

void FeederBound::start(const Costing& costing, const NodePrices& prices, int head) {
  costs_ = {costing, prices, grid_->cut.heads[head]};
  highest_voltage_ = 0;
  for (const Infeed& infeed : costing.trunk.infeeds[head]) {
    highest_voltage_ = std::max(highest_voltage_, infeed.voltage.high);
  }
  trunk_hours_ = costing.trunk.hours[head];
  flow_.set_root(costing.trunk.infeeds[head], grid_->grid().nodes[costs_.head.root].shunt_loss);
}

FeederBound::Side FeederBound::side(int way, const Choices& choices) const {
  const Choice& choice = choices[way / 2];
  const int end = skeleton_->ways[way].size() - 1;
  const int last = way % 2 == 0 ? choice.last : end - choice.first;
  return {last - (choice.last - choice.first), last, choice.may_close ? end : last};
}

int FeederBound::before(int way, int place) const {
  if (place > 0) return skeleton_->ways[way].arcs[place - 1];
  const int feeding = outline_.feeding(skeleton_->ways[way].from);
  return feeding < 0 ? flow_.root() : skeleton_->ways[feeding].arcs.back();
}

bool FeederBound::counts_whole(int way) const {
  const Skeleton::Way& own = skeleton_->ways[way];
  const auto is_inner = [&](int junction) {
    return !outline_.is_free(junction) && !grid_->grid().is_root(junction);
  };
  return costs_.outage->is_one_zone() && own.can_close && is_inner(own.from) && is_inner(own.to) &&
         skeleton_->ways_from[costs_.head.root].size() == 1;
}

Faults FeederBound::most_faults(int chain, const Choices& choices) const {
  Faults most{};
  for (int place = choices[chain].first; place <= choices[chain].last; ++place) {
    const Faults& own = costs_.outage->faults(skeleton_->ways[2 * chain].arcs[place]);
    std::ranges::transform(most, own, most.begin(), std::ranges::max);
  }
  return most;
}

std::vector<Reach> FeederBound::reaches(const Choices& choices) const {
  std::vector<Reach> found;
  found.reserve(outline_.closed_ways().size() + outline_.border().size());
  for (const int way : outline_.closed_ways()) found.push_back({way, skeleton_->ways[way].size()});
  for (const int way : outline_.border()) found.push_back({way, side(way, choices).first});
  return found;
}

bool FeederBound::breaks_a_limit(const Choices& choices) {
  if (!overload_.applies()) return false;
  overload_.clear(costs_.head.root, highest_voltage_);
  const auto add = [&](int way, int end) {
    for (int place = 0; place < end; ++place) overload_.add(skeleton_->ways[way].arcs[place]);
  };
  for (const int way : outline_.closed_ways()) add(way, skeleton_->ways[way].size());
  for (const int way : outline_.border()) add(way, side(way, choices).first);
  work += 12 * overload_.size();
  return overload_.breaks_a_limit();
}

void FeederBound::lay_out_flow(const Choices& choices) {
  const auto add_laterals = [&](int holder, int name, int way, double share) {
    for (const int arc : skeleton_->laterals[holder]) {
      const int tail = grid_->grid().graph.tail(arc);
      flow_.add(on_lateral(arc, way), arc,
                tail == holder ? name : on_lateral(skeleton_->lateral_arc_into[tail], way), share);
    }
  };
  const auto add = [&](int way, int place, double share) {
    const Skeleton::Way& own = skeleton_->ways[way];
    flow_.add(own.arcs[place], own.arcs[place], before(way, place), share);
    add_laterals(own.heads[place], own.arcs[place], way, share);
  };
  flow_.clear();
  add_laterals(costs_.head.root, flow_.root(), 0, 1);
  for (const int way : outline_.closed_ways()) {
    for (int place = 0; place < skeleton_->ways[way].size(); ++place) add(way, place, 1);
  }
  for (const int way : outline_.border()) {
    const auto [first, last, end] = side(way, choices);
    const Skeleton::Way& own = skeleton_->ways[way];
    const double aim = way % 2 == 0 ? choices[way / 2].aim : own.size() - 1 - choices[way / 2].aim;
    for (int place = 0; place < end; ++place) {
      add(way, place, place < first ? 1 : std::clamp(aim - place, 0.0, 1.0));
    }
    if (choices[way / 2].may_close) flow_.expect(before(way, end), choices[way / 2].beyond);
    if (first == last && !choices[way / 2].may_close)
      flow_.add_open(own.arcs[last], before(way, last));
  }
  work += flow_.size() * (10.0 + 15 * grid_->flow.groups());
}

double FeederBound::lay_out_outage(const Choices& choices) {
  outage_.clear(*costs_.outage, costs_.head.root, trunk_hours_);
  double prices = 0;
  const auto add = [&](int way, int end) {
    for (int place = 0; place < end; ++place) {
      outage_.add(skeleton_->ways[way].arcs[place], before(way, place));
    }
    prices += costs_.prices->of({way, end});
    work += 20 * end;
  };
  for (const int way : outline_.closed_ways()) add(way, skeleton_->ways[way].size());
  for (const int way : outline_.border()) {
    const auto [first, last, end] = side(way, choices);
    const bool takes_all = way % 2 == 0 && counts_whole(way);
    add(way, takes_all ? last : first);
    if (!takes_all) continue;
    const Faults& at_last = costs_.outage->faults(skeleton_->ways[way].arcs[last]);
    outage_.add_faults(before(way, last), at_last - most_faults(way / 2, choices));
  }
  return outage_.settle() - prices;
}

bool FeederBound::cost_places(int way, const Choices& choices) {
  const Skeleton::Way& own = skeleton_->ways[way];
  const OutageTables& outage = *costs_.outage;
  const bool may_close = choices[way / 2].may_close;
  const auto [first, last, end] = side(way, choices);
  double* const costs = &by_reach_[skeleton_->ways[way & ~1].offset];
  const auto cost = [&](int place) -> double& {
    return costs[way % 2 == 0 ? place : own.size() - 1 - place];
  };
  work += (end - first + 1) * (20.0 + 4 * grid_->flow.groups());

  double dropped = 0;  // the flow's terms beyond a place
  for (int place = end; with_flow() && place >= first && (first < last || may_close); --place) {
    const int arc = own.arcs[place];
    if (place < end) {
      dropped += flow_.term(arc);
      for (const int lateral : skeleton_->laterals[own.heads[place]])
        dropped += flow_.term(on_lateral(lateral, way));
    }
    if (place > last) continue;
    const double open = place < end ? flow_.if_cut(arc) : flow_.if_open(arc, before(way, place));
    cost(place) += costs_.per_loss * (open - dropped);
  }
  Exposure exposure = outage_.at(before(way, first));
  if (counts_whole(way)) {
    const Faults most = most_faults(way / 2, choices);
    for (int place = first; place <= last; ++place) {
      const int arc = own.arcs[place];
      cost(place) += costs_.outage_if_open(arc, exposure);
      if (way % 2 == 0) cost(place) += hours_of((most - outage.faults(arc)) * exposure.zone);
    }
    return true;
  }
  double added = 0;
  for (int place = first; place <= end; ++place) {
    const int arc = own.arcs[place];
    if (place <= last) cost(place) += added + costs_.outage_if_open(arc, exposure);
    if (place < end)
      added += outage.close(arc, exposure) - costs_.prices->of_node(own.heads[place]);
  }
  if (!may_close) return true;
  if (with_flow()) flow_.extend_from(before(way, end), beyond_.extension);
  const auto beyond = beyond_.least(costs_, way, exposure, work);
  costs[own.size()] = added + beyond.cost;
  best_[way / 2].nodes_beyond = beyond.nodes;
  return !with_flow() || beyond_.extension.holds();
}

double FeederBound::choose(int way, Choice& choice) {
  const Skeleton::Way& own = skeleton_->ways[way & ~1];
  const double* const costs = &by_reach_[own.offset];
  int place = choice.first;
  for (int other = place + 1; other <= choice.last; ++other) {
    if (own.can_open[other] != 0 && costs[other] < costs[place]) place = other;
  }
  Best& best = best_[way / 2];
  best.gain_if_closed = costs[place] - costs[own.size()];
  const bool closes = choice.may_close && best.gain_if_closed > 0;
  best.cost = costs[closes ? own.size() : place];
  if (closes) place = way % 2 == 0 ? own.size() - 1 : 0;
  choice.aim += kStepOfAim * (place - choice.aim);
  choice.beyond += std::min(kStepBeyond * ((closes ? best.nodes_beyond : 0) - choice.beyond),
                            kLongestStepBeyond);
  return best.cost;
}

double FeederBound::bound(Choices& choices) {
  work += 100 + 10 * static_cast<double>(skeleton_->junctions.size());
  double sum = lay_out_outage(choices);
  if (with_flow()) {
    lay_out_flow(choices);
    sum += costs_.per_loss * flow_.sweep();
  }
  for (const int way : outline_.border()) {
    const Skeleton::Way& own = skeleton_->ways[way & ~1];
    std::fill_n(&by_reach_[own.offset], own.size() + 1, 0.0);
    best_[way / 2].cost = kInfinity;
  }
  for (const int way : outline_.border()) {
    if (!cost_places(way, choices)) sum = -kInfinity;
  }
  for (const int way : outline_.border()) {
    // Once for a chain that is on the border with both its ways.
    if (best_[way / 2].cost == kInfinity) sum += choose(way, choices[way / 2]);
  }
  return std::isfinite(sum) ? sum : -kInfinity;
}

std::optional<Candidate> FeederBound::assess(const Choices& choices) {
  const auto set_border = [&](std::uint8_t closed) {
    for (const int way : outline_.border()) {
      closed_[skeleton_->ways[way].arcs[side(way, choices).first] / 2] = closed;
    }
  };
  set_border(0);
  Feeder& feeder = evaluator_.feeder();
  feeder.build(costs_.head.root, closed_.data());
  const bool behind_trunk = costs_.head.busbar >= 0;
  Measures measures =
      behind_trunk ? Measures{0, reliability_.assess(feeder)} : evaluator_.evaluate_feeder();
  set_border(1);
  work += 200 + feeder.size() * (behind_trunk ? 20 : grid_->cut.model.work_per_node({}));
  if (!measures.feasible()) return std::nullopt;

  const TrunkCharges& trunk = costs_.costing->trunk;
  for (int at = 1; behind_trunk && at < feeder.size(); ++at) {
    measures.outage.add_hours(trunk_hours_, served_at(grid_->grid().nodes[feeder.node(at)]));
  }
  for (const int way : outline_.border()) {
    if (!costs_.credited(skeleton_->ways[way].arcs[side(way, choices).first])) continue;
    measures.outage.ens -= trunk.tie_credit.ens;
    measures.outage.saidi -= trunk.tie_credit.saidi;
  }
  if (behind_trunk && with_flow()) {
    lay_out_flow(choices);
    work += flow_.size() * 15.0 * grid_->flow.groups() * (kSweepsOfAFeeder - 1);
    for (int sweep = 0; sweep < kSweepsOfAFeeder; ++sweep) measures.losses = flow_.sweep();
  }
  const Values values = costs_.costing->goal->values(measures, 0);
  return Candidate{reaches(choices), values, costs_.costing->stretch.weigh(values)};
}

void FeederBound::find_marginal_costs(const Choices& choices, std::vector<double>& by_node) {
  lay_out_outage(choices);
  lay_out_flow(choices);
  for (int sweep = 0; sweep < kSweepsFromNothing; ++sweep) flow_.sweep();
  for (const auto [way, end] : reaches(choices)) {
    for (int place = 0; place < end; ++place) {
      const int arc = skeleton_->ways[way].arcs[place];
      const int node = skeleton_->ways[way].heads[place];
      if (grid_->grid().nodes[node].spare) continue;
      flow_.extend_from(arc, beyond_.extension);
      double cost = costs_.per_loss * beyond_.extension.if_closed(arc) + outage_.marginal_cost(arc);
      for (const int lateral : skeleton_->laterals[node])
        cost += costs_.per_loss * flow_.losses(on_lateral(lateral, way));
      by_node[node] = std::isfinite(cost) ? cost : 0;
    }
  }
}

}  // namespace reconf
