#include "solve/solve.hpp"

#include <optional>
#include <utility>

#include "solve/parts.hpp"

namespace reconf {
namespace {

constexpr unsigned kPopulationMemory = 11;  // the size of the cache of feeders, as a power of two
constexpr double kWorkPerVisit = 400;  // nominal nanoseconds of enumeration besides the evaluation
// The same for each node with back-feed within limits, where the lower bound spares most visits.
constexpr double kWorkToRestore = 200;

using Runner = std::function<Run(std::uint64_t, const Allowance&)>;

std::vector<Run> over_seeds(const std::vector<std::uint64_t>& seeds, const Allowance& whole,
                            std::size_t max_front, ThreadPool& pool, const Runner& runner) {
  std::vector<std::optional<Run>> slots(seeds.size());
  const Allowance each{whole.control, whole.deadline_s,
                       whole.share / static_cast<double>(seeds.size())};
  pool.run(seeds.size(), [&](std::size_t k, int /*worker*/) {
    const Allowance allowance = each.turn(seeds.size() - k, pool.threads());
    slots[k].emplace(runner(seeds[k], allowance)).front.thin(max_front);
  });
  std::vector<Run> runs;
  for (std::optional<Run>& slot : slots) {
    if (!slot) break;
    runs.push_back(std::move(*slot));
  }
  return runs;
}

}  // namespace

std::vector<Run> solve(const Model& model, const Goal& goal, const Method& method,
                       const std::vector<std::uint64_t>& seeds, double time_limit_s,
                       ThreadPool& pool, double share) {
  const Allowance whole{&pool.control(), now_s() + time_limit_s, share};
  if (std::holds_alternative<Exhaustive>(method)) {
    const Parts parts(model, goal);
    // As one task, so that the pool keeps watch between the parts and while they are combined.
    return over_seeds({0}, whole, goal.max_front, pool, [&](auto, const Allowance& all) {
      return parts.solve(all, [&](int part, const Allowance& allowance) {
        return run_exhaustive(parts.model(part), goal, allowance, pool);
      });
    });
  }
  if (const auto* options = std::get_if<LocalSearch>(&method)) {
    const Parts parts(model, goal, !is_large(model.grid, goal));
    std::vector<LocalSearcher> searchers;
    searchers.reserve(parts.size());
    for (int part = 0; part < parts.size(); ++part) {
      searchers.emplace_back(parts.model(part), goal, *options, parts.share(part));
    }
    return over_seeds(seeds, whole, goal.max_front, pool, [&](auto seed, const auto& all) {
      return parts.solve(all, [&](int part, const Allowance& allowance) {
        return searchers[part].run(seed, allowance, pool);
      });
    });
  }
  static_assert(std::variant_size_v<Method> == 4, "a new method needs its own call here");
  return over_seeds(seeds, whole, goal.max_front, pool, [&](auto seed, const auto& allowance) {
    Search search(model, goal, seed, allowance, kPopulationMemory);
    const auto* swarm = std::get_if<Mobpso>(&method);
    return swarm ? run_mobpso(search, *swarm) : run_genetic(search, std::get<Genetic>(method));
  });
}

Enumeration enumeration_size(const Model& model, const Goal& goal) {
  const Parts parts(model, goal);
  Enumeration enumeration;
  for (int part = 0; part < parts.size(); ++part) {
    const Model& own = parts.model(part);
    const double visits = count_visits(own.grid, goal);
    const auto nodes = static_cast<double>(own.grid.nodes.size());
    enumeration.configurations += own.grid.open_count() > 0 ? visits : 0;
    const double per_node =
        own.work_per_node(Needs::of(goal.objectives)) + (goal.within_limits ? kWorkToRestore : 0);
    enumeration.seconds += 1e-9 * visits * (kWorkPerVisit + nodes * per_node);
  }
  return enumeration;
}

}  // namespace reconf
