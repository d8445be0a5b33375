#include <algorithm>
#include <string_view>

#include "check.hpp"
#include "evaluate/detail.hpp"
#include "evaluate/kernels.hpp"
#include "networks.hpp"
#include "plan/plan.hpp"
#include "search/ranking/ranked_forest.hpp"
#include "solve/solve.hpp"

namespace reconf::tests {
namespace {

using enum Objective;

/// Table 1 of Mazza, Chicco, Russo and Virjoghe (2016), on the 14-node network.
void the_papers_table_1() {
  const std::vector<Graph::Link> ends = {{0, 3}, {3, 4}, {4, 10}, {8, 10},  {8, 11}, {7, 8},
                                         {0, 7}, {7, 9}, {9, 13}, {12, 13}, {0, 12}, {1, 12},
                                         {1, 2}, {2, 6}, {5, 6},  {3, 5}};
  const std::string_view particle = "1101111101111011";
  const std::string_view local_best = "1011111101111110";
  const std::string_view global_best = "1011111011111110";
  Network network;
  network.buses.resize(14, {0, 0.9, 1.1, {}});
  network.buses[0].source = 1;
  for (std::size_t b = 0; b < ends.size(); ++b) {
    network.branches.push_back(line(ends[b][0], ends[b][1], particle[b] == '1'));
  }
  const Reduction reduction(
      network, std::make_shared<const Timeline>(std::vector{1.0}, std::vector<double>{}));
  const Forest forest(reduction.grid);
  const auto pulled_by = [&](std::string_view leader) {
    OpenEdges open;
    for (int b = 0; b < std::ssize(leader); ++b) {
      if (leader[b] == '0') open.push_back(b);
    }
    std::string column(leader.size(), '0');
    for_each_pulled(forest, open, [&](int edge) { ++column[edge]; });
    return column;
  };
  check(pulled_by(local_best) == "0110000010000101");
  check(pulled_by(global_best) == "0110000110000101");
}

/// Walks at random, and gives each ranked exchange with its true change to `compare`.
template <class Compare>
void compare_rankings(const Reduction& reduction, std::uint64_t seed, Compare compare) {
  const Model model(reduction.grid, available_kernels().front().sweep);
  const Goal goal{{kLosses, kEns, kSaidi, kSaifi}};
  Control control;
  Search search(model, goal, seed, {&control}, 11);
  const LossModel losses(model.grid);
  RankedForest ranked(search, losses);
  Evaluator fresh(model, Needs::of(goal.objectives));
  for (int turn = 0; turn < 10 * ranked.forest().slots(); ++turn) {
    const Loop& loop = ranked.rank(turn % ranked.forest().slots());
    const Score before = search.score(ranked.forest());
    for (int place = 0; place < loop.size(); ++place) {
      if (!ranked.forest().can_open(loop, place)) continue;
      Forest moved = ranked.forest();
      moved.exchange(loop, place);
      Values change = search.score(moved).values;
      check(change == goal.values(fresh.evaluate(moved.closed()).value_or(Measures{}), 0));
      for (int k = 0; k < 4; ++k) change[k] -= before.values[k];
      compare(ranked.loss_change(place), ranked.outage_change(place), change);
    }
    const int place = search.random_place(ranked.forest(), loop);
    if (place >= 0) ranked.exchange(loop, place);
  }
}

void rankings_match_evaluations() {
  Random random(3);
  int compared = 0;
  const auto compare = [&](const auto& losses, const Outage& outage, const Values& change) {
    check(near(outage.ens, change[1], 1e-7));
    check(near(outage.saidi, change[2], 1e-10));
    check(near(outage.saifi, change[3], 1e-10));
    check(near(losses.losses, change[0], 0.5 * losses.error_scale + 1e-6));
    ++compared;
  };
  for (int trial = 0; trial < 120; ++trial) {
    const Reduction drawn = random_network(random, trial % 2 == 0, false);
    compare_rankings(drawn, trial, compare);
    if (trial % 3 != 0) continue;
    Network network = drawn.network;  // again, with breakers at the supplies and nowhere else
    for (Branch& branch : network.branches) {
      for (const int end : {0, 1}) {
        branch.device[end] = network.buses[branch.bus[end]].source > 0 ? kManual | kTrips : kManual;
      }
    }
    compare_rankings(Reduction(network, drawn.grid.timeline), trial, compare);
  }
  check(compared > 3000);
}

void rankings_with_remote_ties_are_exact_but_for_fuses() {
  Random random(4);
  int compared = 0;
  int exact = 0;
  for (int trial = 0; trial < 160; ++trial) {
    const Reduction drawn = random_network(random, true, true);
    Network network = drawn.network;
    const bool fuses = trial % 2 == 0;
    for (Branch& branch : network.branches) {
      for (Abilities& device : branch.device) {
        if (!fuses && device == (kManual | kTrips)) device = kManual;
      }
    }
    compare_rankings(Reduction(network, drawn.grid.timeline), trial,
                     [&](const auto&, const Outage& outage, const Values& change) {
                       const bool same = near(outage.ens, change[1], 1e-7);
                       check(same || fuses);
                       exact += same && fuses ? 1 : 0;
                       compared += fuses ? 1 : 0;
                     });
  }
  check(compared > 2000 && 2 * exact > compared);
}

std::vector<Method> methods() {
  const StopRule brief{3, 1e-6, 10};
  return {LocalSearch{0.005}, Exhaustive{}, Mobpso{.particles = 6, .leaders = 3, .stop = brief},
          Genetic{.population = 6, .stop = brief}};
}

Goal random_goal(Random& random) {
  Goal goal{{kLosses, kEns, kSaidi, kSaifi, kSwitching, kVoltage, kLoading, kCost}};
  goal.prices = {0.1, 5, 100};
  random.shuffle(goal.objectives);
  goal.objectives.resize(1 + random.below(4));
  goal.within_limits =
      std::ranges::any_of(goal.objectives, counts_outage_hours) && random.chance(0.5);
  if (random.chance(0.3)) goal.max_switching = random.below(7);
  return goal;
}

void threads_do_not_change_runs() {
  Random random(5);
  for (int trial = 0; trial < 3; ++trial) {
    const Model model(random_network(random, true, true).grid, available_kernels().front().sweep);
    const Goal goal = random_goal(random);
    for (const Method& method : methods()) {
      ThreadPool one(1);
      ThreadPool three(3);
      const auto a = solve(model, goal, method, {1, 2, 3, 4}, kInfinity, one);
      const auto b = solve(model, goal, method, {1, 2, 3, 4}, kInfinity, three);
      check(std::ranges::equal(a, b, [](const Run& x, const Run& y) {
        return x.evaluations == y.evaluations && x.front.values() == y.front.values();
      }));
    }
  }
}

/// Under the sanitizers this is the test that no numbers reach undefined behaviour.
void wild_numbers_give_sound_results() {
  Random random(6);
  const auto kernels = available_kernels();
  int with_front = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const Reduction reduction = random_network(random, trial % 2 == 0, true, true);
    const Model model(reduction.grid, random.pick(kernels).sweep);
    const Goal goal = random_goal(random);
    ThreadPool pool(1);
    for (const Method& method : methods()) {
      const Run run = solve(model, goal, method, {0}, kInfinity, pool).at(0);
      check(run.front.empty() == (run.violation > 0));
      with_front += run.front.empty() ? 0 : 1;
      for (const Values& values : run.front.values()) {
        check(std::ranges::all_of(values, [](double v) { return v >= 0 && v < kInfinity; }));
      }
      Forest forest(model.grid);
      forest.reset(run.closest);
      const std::vector<std::uint8_t> closed(forest.closed(),
                                             forest.closed() + model.grid.edges.size());
      const Plan plan = plan_switching(reduction, model, goal, closed, 20, pool.control());
      check(2 * std::ssize(plan.steps) == forest.switching());

      const std::size_t steps = model.grid.timeline->steps();
      std::vector<int> fed_by(reduction.network.buses.size());
      std::vector<double> losses(reduction.network.branches.size());
      std::vector<double> voltage(fed_by.size() * steps);
      std::vector<double> current(losses.size() * steps);
      std::vector<double> loading(losses.size());
      std::vector<double> limits(losses.size());
      std::vector<int> loading_steps(losses.size());
      std::vector<double> taps(reduction.tapped.size() * model.grid.timeline->steps());
      solve_in_detail(reduction, model, closed.data(),
                      {voltage, current, losses, fed_by, loading, loading_steps, limits, taps});
      check(run.front.empty() || std::ranges::min(voltage) > 0.8999);
    }
  }
  check(with_front > 8 && with_front < 112);
}

[[maybe_unused]] const bool kSearchAdded =
    add({{"the paper's Table 1", the_papers_table_1},
         {"rankings", rankings_match_evaluations},
         {"rankings with remote ties", rankings_with_remote_ties_are_exact_but_for_fuses},
         {"the same runs", threads_do_not_change_runs},
         {"wild numbers", wild_numbers_give_sound_results}});

}  // namespace
}  // namespace reconf::tests
