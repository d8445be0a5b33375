#include "solve/space.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "grid/forest.hpp"

namespace reconf {

SearchSpace::SearchSpace(const NetworkModel& network, Goal goal, std::vector<int> fixed,
                         bool backfeed_limits)
    : network_(&network),
      goal_(std::move(goal)),
      fixed_(std::move(fixed)),
      backfeed_limits_(backfeed_limits) {
  if (goal_.objectives.empty() || goal_.size() > kMaxObjectives || goal_.max_front == 0) {
    throw std::invalid_argument("no such goal");
  }
  goal_.prices = network.reduction.network.prices;
  goal_.within_limits = backfeed_limits && network.model.grid.limits_restoration() &&
                        std::ranges::any_of(goal_.objectives, counts_outage_hours);
  std::vector<int> edges;
  for (const int branch : fixed_) {
    if (const int edge = network.reduction.edge_of.at(branch); edge >= 0) edges.push_back(edge);
  }
  if (edges.empty()) return;
  restricted_.emplace(network.model.grid.with_fixed(edges), network.model.sweep.kernel);
  network.reduction.require_radial_choice(restricted_->grid);
}

int SearchSpace::least_switching() const {
  return Forest(model().grid).switching();
}

OpenBranches SearchSpace::branches(OpenEdges open, SpareParts& spare) const {
  spare.resolve(open);
  OpenBranches found;
  for (const int edge : open) {
    for (const Member& member : model().grid.edges[edge].members) found.push_back(member.index);
  }
  std::ranges::sort(found);
  return found;
}

Points SearchSpace::points(const Archive& front) const {
  Points found{goal_.size(), front.values(), {}, front.thinned()};
  SpareParts spare(network_->model.grid);
  for (const Point& point : front.points()) found.opened.push_back(branches(point.open, spare));
  return found;
}

Record SearchSpace::record(std::uint64_t seed, const Run& run) const {
  SpareParts spare(network_->model.grid);
  Record record{.seed = seed,
                .front = points(run.front),
                .initial = points(run.initial),
                .closest = branches(run.closest, spare),
                .violation = run.violation,
                .evaluations = run.evaluations,
                .seconds = run.seconds,
                .stop = run.stop,
                .history = {},
                .varied = {}};
  History& history = record.history;
  for (const Checkpoint& each : run.history) {
    history.entered.insert(history.entered.end(), each.entered.begin(), each.entered.end());
    history.entered_at.resize(history.entered.size(), static_cast<int>(history.seconds.size()));
    history.evaluations.push_back(each.evaluations);
    history.seconds.push_back(each.seconds);
  }
  for (int k = 0; k < goal_.size(); ++k) {
    record.varied.push_back(run.range.high[k] > run.range.low[k] * kSame);
  }
  return record;
}

OpenEdges SearchSpace::forest(const OpenBranches& open) const {
  std::vector<std::uint8_t> is_open(model().grid.edges.size());
  for (const int branch : open) is_open.at(network_->reduction.edge_of.at(branch)) = 1;
  return forest_for(model().grid, is_open);
}

Evaluated SearchSpace::evaluate(std::span<const OpenBranches> rows, ThreadPool& pool) const {
  const std::valarray<bool> closed = network_->states(rows);
  return evaluate_rows(*network_, std::begin(closed), rows.size(), goal_.objectives,
                       backfeed_limits_, pool);
}

Points SearchSpace::front_of(std::span<const Points> sets) const {
  std::vector<Point> all;
  bool thinned = false;
  for (const Points& set : sets) {
    thinned = thinned || set.thinned;
    for (std::size_t k = 0; k < set.values.size(); ++k) {
      all.push_back({set.values[k], network_->switching(set.opened[k]), set.opened[k]});
    }
  }
  Archive front(goal_.size());
  front.offer_all(std::move(all));
  front.thin(goal_.max_front);
  Points found{goal_.size(), front.values(), {}, thinned || front.thinned()};
  for (const Point& point : front.points()) found.opened.push_back(point.open);
  return found;
}

Record SearchSpace::joined(std::span<const Record> records) const {
  Record whole = records.front();
  std::vector<Points> fronts = {whole.front};
  for (const Record& record : records.subspan(1)) {
    fronts.push_back(record.front);
    if (record.violation < whole.violation) {
      whole.violation = record.violation;
      whole.closest = record.closest;
    }
    whole.evaluations += record.evaluations;
    whole.seconds += record.seconds;
    for (int k = 0; k < goal_.size(); ++k) whole.varied[k] = whole.varied[k] || record.varied[k];
  }
  whole.front = front_of(fronts);
  return whole;
}

Values values_in(const Evaluated& evaluated, std::size_t row) {
  Values values{};
  std::copy_n(&evaluated.values[row * evaluated.objectives], evaluated.objectives, values.begin());
  return values;
}

}  // namespace reconf
