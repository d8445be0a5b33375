#include "solve/request.hpp"

#include <stdexcept>

namespace reconf {

std::vector<Record> run_round(const SearchSpace& space, const Request& request,
                              const std::optional<Sample>& sample, double time_limit_s,
                              const Stage& stage) {
  stage.report(0);
  if (request.elsewhere && !std::holds_alternative<Exhaustive>(request.method)) {
    std::vector<Record> records = request.elsewhere({sample, time_limit_s, stage.from, stage.to});
    if (records.size() < request.seeds.size()) stage.control().cancel();
    return records;
  }
  const auto search = [&](const SearchSpace& own) {
    if (own.least_switching() > own.goal().max_switching || request.seeds.empty()) {
      throw std::invalid_argument("nothing to search");
    }
    std::vector<Record> records;
    for (const Run& run : solve(own.model(), own.goal(), request.method, request.seeds,
                                time_limit_s, *stage.pool, stage.to - stage.from)) {
      records.push_back(own.record(request.seeds[records.size()], run));
    }
    return records;
  };
  if (!sample) return search(space);
  NetworkModel shortened = space.network().at_steps(sample->steps, sample->hours);
  shortened.reduction.network.prices.losses = sample->loss_cost;
  return search(space.on(shortened));
}

}  // namespace reconf
