#include "search/proof/feeder_bound.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "search/proof/env.hpp"

// The numbers added to the work are rough nanoseconds.

namespace reconf {
namespace {

// For a feeder behind a trunk. The estimate starts from that of a similar one.
constexpr int kSweepsOfAFeeder = 3;
constexpr int kSweepsFromNothing = 8;

/// The name of a lateral's node in the tree of the flow. Both ways of a chain may hold it.
int on_lateral(int arc, int way) {
  return arc ^ (way % 2);
}

}  // namespace

FeederBound::FeederBound(const ProofGrid& grid)
    : grid_(&grid),
      skeleton_(&grid.skeleton),
      outline_(grid.grid(), grid.skeleton),
      flow_(grid.flow),
      outage_(grid.grid()),
      evaluator_(grid.cut.model, {.outage = true}),
      reliability_(grid.grid(), grid.cut.model.faults),
      closed_(grid.grid().edges.size(), 1),
      costs_(grid.skeleton.reaches),
      least_(grid.skeleton.chains()) {}

void FeederBound::start(const Costing& costing, const NodePrices& prices, int head) {
  costing_ = &costing;
  prices_ = &prices;
  head_ = head;
  root_ = grid_->cut.heads[head].root;
  with_flow_ = costing.per_loss > 0;
  flow_.set_root(costing.trunk.infeeds[head], grid_->grid().nodes[root_].shunt_loss);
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

std::vector<Reach> FeederBound::reaches(const Choices& choices) const {
  std::vector<Reach> found;
  found.reserve(outline_.closed_ways().size() + outline_.border().size());
  for (const int way : outline_.closed_ways()) found.push_back({way, skeleton_->ways[way].size()});
  for (const int way : outline_.border()) found.push_back({way, side(way, choices).first});
  return found;
}

void FeederBound::lay_out_flow(const Choices& choices) {
  const auto add_laterals = [&](int holder, int name, int way, double share) {
    for (const int arc : skeleton_->laterals[holder]) {
      const int tail = grid_->grid().graph.tail(arc);
      flow_.add(on_lateral(arc, way), arc, tail == holder ? name : on_lateral(skeleton_->lateral_arc_into[tail], way), share);
    }
  };
  const auto add = [&](int way, int place, double share) {
    const Skeleton::Way& own = skeleton_->ways[way];
    flow_.add(own.arcs[place], own.arcs[place], before(way, place), share);
    add_laterals(own.heads[place], own.arcs[place], way, share);
  };
  flow_.clear();
  add_laterals(root_, flow_.root(), 0, 1);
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
    if (first == last && !choices[way / 2].may_close) flow_.add_open(own.arcs[last], before(way, last));
  }
  work += flow_.size() * (10.0 + 15 * grid_->flow.groups());
}

double FeederBound::lay_out_outage(const Choices& choices) {
  outage_.clear(costing_->outage, root_, costing_->trunk.hours[head_]);
  double prices = 0;
  const auto add = [&](int way, int end) {
    for (int place = 0; place < end; ++place) {
      outage_.add(skeleton_->ways[way].arcs[place], before(way, place));
    }
    prices += prices_->of({way, end});
    work += 20 * end;
  };
  for (const int way : outline_.closed_ways()) add(way, skeleton_->ways[way].size());
  for (const int way : outline_.border()) add(way, side(way, choices).first);
  return outage_.settle() - prices;
}

double FeederBound::least_along(int way, Exposure place) const {
  const Skeleton::Way& own = skeleton_->ways[way];
  const OutageTables& outage = costing_->outage;
  double least = 0;  // the way may be the one that feeds its junction
  double sum = 0;
  for (int k = 0; k < own.size(); ++k) {
    const int arc = own.arcs[k];
    if (own.can_open[k] != 0) {
      const double flow = with_flow_ ? costing_->per_loss * extension_.if_open(arc) : 0;
      least = std::min(least, sum + flow + outage.if_open(arc, place));
    }
    if (k + 1 == own.size() && !(own.can_close && outline_.is_free(own.to))) return least;
    if (k + 1 == own.size()) break;
    sum += flow_if_closed(arc) + outage.close(arc, place) - prices_->of_node(own.heads[k]);
  }
  return std::min(least, sum);
}

double FeederBound::least_beyond(int way, Exposure place) {
  const OutageTables& outage = costing_->outage;
  const Skeleton::Way& entry = skeleton_->ways[way];
  double sum = flow_if_closed(entry.arcs.back()) + outage.close(entry.arcs.back(), place) -
               prices_->of_node(entry.to);
  for (const int junction : outline_.region(entry.to)) {
    Exposure there = place;
    double own = 0;
    if (junction != entry.to) {
      own = kInfinity;
      for (const int out : skeleton_->ways_from[junction]) {
        own = std::min(own, flow_if_closed(skeleton_->ways[out].arcs.front() ^ 1));
      }
      own += outage.add_node(junction, there = outage.beyond(place)) - prices_->of_node(junction);
    }
    for (const int out : skeleton_->ways_from[junction]) {
      if (out == (way ^ 1)) continue;
      own += least_along(out, there);
      work += skeleton_->ways[out].size() * (15.0 + grid_->flow.groups());
    }
    sum += junction == entry.to ? own : std::min(own, 0.0);
  }
  return sum;
}

bool FeederBound::cost_places(int way, const Choices& choices) {
  const Skeleton::Way& own = skeleton_->ways[way];
  const OutageTables& outage = costing_->outage;
  const bool may_close = choices[way / 2].may_close;
  const auto [first, last, end] = side(way, choices);
  double* const costs = &costs_[skeleton_->ways[way & ~1].offset];
  const auto cost = [&](int place) -> double& {
    return costs[way % 2 == 0 ? place : own.size() - 1 - place];
  };
  work += (end - first + 1) * (20.0 + 4 * grid_->flow.groups());

  double dropped = 0;  // the flow's terms beyond a place
  for (int place = end; with_flow_ && place >= first && (first < last || may_close); --place) {
    const int arc = own.arcs[place];
    if (place < end) {
      dropped += flow_.term(arc);
      for (const int lateral : skeleton_->laterals[own.heads[place]]) dropped += flow_.term(on_lateral(lateral, way));
    }
    if (place > last) continue;
    const double open = place < end ? flow_.if_cut(arc) : flow_.if_open(arc, before(way, place));
    cost(place) += costing_->per_loss * (open - dropped);
  }
  Exposure exposure = outage_.at(before(way, first));
  double added = 0;
  for (int place = first; place <= end; ++place) {
    const int arc = own.arcs[place];
    if (place <= last) cost(place) += added + outage.if_open(arc, exposure);
    if (place < end) added += outage.close(arc, exposure) - prices_->of_node(own.heads[place]);
  }
  if (!may_close) return true;
  if (with_flow_) flow_.extend_from(before(way, end), extension_);
  costs[own.size()] = added + least_beyond(way, exposure);
  return !with_flow_ || extension_.holds();
}

double FeederBound::bound(Choices& choices, double step) {
  work += 100 + 10 * static_cast<double>(skeleton_->junctions.size());
  double sum = lay_out_outage(choices);
  if (with_flow_) {
    lay_out_flow(choices);
    sum += costing_->per_loss * flow_.sweep();
  }
  for (const int way : outline_.border()) {
    const Skeleton::Way& own = skeleton_->ways[way & ~1];
    std::fill_n(&costs_[own.offset], own.size() + 1, 0.0);
    least_[way / 2] = kInfinity;
  }
  for (const int way : outline_.border()) {
    if (!cost_places(way, choices)) sum = -kInfinity;
  }
  for (const int way : outline_.border()) {
    if (least_[way / 2] != kInfinity) continue;  // its other way came first
    const Skeleton::Way& own = skeleton_->ways[way & ~1];
    const double* const costs = &costs_[own.offset];
    Choice& choice = choices[way / 2];
    int best = choice.first;
    for (int place = best + 1; place <= choice.last; ++place) {
      if (own.can_open[place] != 0 && costs[place] < costs[best]) best = place;
    }
    const bool closes = choice.may_close && costs[own.size()] < costs[best];
    sum += least_[way / 2] = costs[closes ? own.size() : best];
    if (closes) best = way % 2 == 0 ? own.size() - 1 : 0;
    choice.aim += step * (best - choice.aim);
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
  feeder.build(root_, closed_.data());
  const bool behind_trunk = grid_->cut.heads[head_].busbar >= 0;
  Measures measures =
      behind_trunk ? Measures{0, reliability_.assess(feeder)} : evaluator_.evaluate_feeder();
  set_border(1);
  work += 200 + feeder.size() * (behind_trunk ? 20 : grid_->cut.model.work_per_node({}));
  if (!measures.feasible()) return std::nullopt;

  const TrunkCharges& trunk = costing_->trunk;
  for (int at = 1; behind_trunk && at < feeder.size(); ++at) {
    measures.outage.add_hours(trunk.hours[head_], served_at(grid_->grid().nodes[feeder.node(at)]));
  }
  for (const int way : outline_.border()) {
    if (costing_->outage.credit(skeleton_->ways[way].arcs[side(way, choices).first]) == 0) continue;
    measures.outage.ens -= trunk.tie_credit.ens;
    measures.outage.saidi -= trunk.tie_credit.saidi;
  }
  if (behind_trunk && with_flow_) {
    lay_out_flow(choices);
    work += flow_.size() * 15.0 * grid_->flow.groups() * (kSweepsOfAFeeder - 1);
    for (int sweep = 0; sweep < kSweepsOfAFeeder; ++sweep) measures.losses = flow_.sweep();
  }
  const Values values = costing_->goal->values(measures, 0);
  return Candidate{reaches(choices), values, costing_->stretch.weigh(values)};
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
      flow_.extend_from(arc, extension_);
      double cost = flow_if_closed(arc) + outage_.marginal_cost(arc);
      for (const int lateral : skeleton_->laterals[node]) cost += costing_->per_loss * flow_.losses(on_lateral(lateral, way));
      by_node[node] = std::isfinite(cost) ? cost : 0;
    }
  }
}

}  // namespace reconf
