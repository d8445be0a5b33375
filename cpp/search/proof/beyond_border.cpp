#include "search/proof/beyond_border.hpp"

#include <algorithm>

namespace reconf {

BeyondBorder::BeyondBorder(const ProofGrid& grid, const Outline& outline)
    : skeleton_(&grid.skeleton),
      outline_(&outline),
      work_per_arc_(15.0 + grid.flow.groups()),
      ways_(grid.skeleton.ways.size()) {}

inline double BeyondBorder::close(const HeadCosts& costs, int arc, int head,
                                  Exposure& place) const {
  const double losses = costs.per_loss > 0 ? costs.per_loss * extension.if_closed(arc) : 0;
  return losses + costs.outage->close(arc, place) - costs.prices->of_node(head);
}

BeyondBorder::WayCost BeyondBorder::cost_along(const HeadCosts& costs, int way,
                                               Exposure place) const {
  const Skeleton::Way& own = skeleton_->ways[way];
  const bool may_close = own.can_close && outline_->is_free(own.to);
  Addition open{kInfinity, 0};
  double closed = 0;
  for (int k = 0; k < own.size(); ++k) {
    const int arc = own.arcs[k];
    if (own.can_open[k] != 0) {
      const double losses = costs.per_loss > 0 ? costs.per_loss * extension.if_open(arc) : 0;
      const double cost = closed + losses + costs.outage_if_open(arc, place);
      if (cost < open.cost) open = {cost, k};
    }
    if (k + 1 < own.size() || may_close) closed += close(costs, arc, own.heads[k], place);
  }
  if (open.cost == kInfinity) open.cost = 0;  // it is then closed, which makes up for any value
  return {open, may_close ? closed - open.cost : kInfinity};
}

BeyondBorder::Addition BeyondBorder::least(const HeadCosts& costs, int way, Exposure place,
                                           double& work) {
  const int first = skeleton_->ways[way].to;
  Addition all{close(costs, skeleton_->ways[way].arcs.back(), first, place), 0};
  for (const int junction : outline_->region(first)) {
    const Exposure there = junction == first ? place : costs.outage->beyond(place, first, junction);
    for (const int out : skeleton_->ways_from[junction]) {
      ways_[out] = out == (way ^ 1) ? WayCost{} : cost_along(costs, out, there);
      work += skeleton_->ways[out].size() * work_per_arc_;
    }
  }
  for (const int junction : outline_->region(first)) {
    Addition own{0, 0};
    double feeding = junction == first ? 0 : kInfinity;
    for (const int out : skeleton_->ways_from[junction]) {
      own = {own.cost + ways_[out].open.cost, own.nodes + ways_[out].open.nodes};
      if (junction == first || ways_[out].more_closed == kInfinity) continue;
      feeding = std::min(feeding, ways_[out ^ 1].more_closed - ways_[out].open.cost);
    }
    if (junction == first || own.cost + feeding < 0) {
      all = {all.cost + own.cost + feeding, all.nodes + own.nodes};
    }
  }
  return all;
}

}  // namespace reconf
