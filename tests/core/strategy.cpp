#include "solve/strategy.hpp"

#include <algorithm>
#include <cmath>

#include "check.hpp"
#include "drawing/embedding.hpp"
#include "drawing/feeder_map.hpp"
#include "evaluate/kernels.hpp"
#include "networks.hpp"
#include "plan/branch_plan.hpp"
#include "restore/contingencies.hpp"

namespace reconf::tests {
namespace {

NetworkModel random_model(Random& random) {
  const Reduction reduction = random_network(random, true, false);
  return {reduction.network, reduction.grid.timeline, available_kernels().front().sweep};
}

SearchSpace space_of(const NetworkModel& network) {
  return {network, {{Objective::kLosses, Objective::kEns}}, {}, false};
}

/// The sample is one time step, which ranks configurations badly and overlooks limits.
void exact_after_a_sampled_search_gives_the_enumerated_front() {
  Random random(21);
  ThreadPool pool(2);
  int with_a_choice = 0;
  for (int trial = 0; trial < 8; ++trial) {
    const NetworkModel network = random_model(random);
    const SearchSpace space = space_of(network);
    const Found wanted = find_front(space, {Exhaustive{}, {0}}, 0, pool);
    const Request request{LocalSearch{0.01}, {3}, kInfinity, Sample{{0}, {1}}};
    const Found exact = find_exactly(space, request, kInfinity, pool);
    const Points front = wanted.whole.value_or(Record{}).front;
    check(exact.proven() && exact.whole.value_or(Record{}).front.opened == front.opened);
    with_a_choice += front.opened.size() > 1 ? 1 : 0;
  }
  check(with_a_choice > 0);
}

void a_plan_ends_in_its_target_which_can_be_drawn() {
  Random random(22);
  ThreadPool pool(1);
  std::size_t steps = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const NetworkModel network = random_model(random);
    const SearchSpace space = space_of(network);
    const Found found = find_front(space, {Exhaustive{}, {0}}, 0, pool);
    const Record whole = found.whole.value_or(Record{});
    const OpenBranches open = whole.front.opened.empty() ? whole.closest : whole.front.opened[0];
    const std::valarray<bool> wanted = network.states({&open, 1});
    const Configuration target(network, std::begin(wanted));
    std::valarray<bool> closed = network.states({&network.operated, 1});
    Control& control = pool.control();
    for (const BranchStep& step : plan_in_branches(target, space.goal(), {}, 50, control).steps) {
      if (step.close) closed[*step.close] = true;
      if (step.open) closed[*step.open] = false;
      ++steps;
    }
    check(std::ranges::equal(closed, wanted));
    const BranchFaults faults =
        list_branch_faults(network.reduction, network.model, target.edges().data(), control);
    check(faults.outage_h.size() == network.reduction.node_of.size());

    const Envelope envelope = envelope_of(target, control, 1);
    check(envelope.lowest_voltage.step == envelope_of(target, control).lowest_voltage.step);
    std::vector<Complex> known(envelope.fed_by.size(), std::nan(""));
    if (trial % 2 == 0) std::ranges::copy(std::array<Complex, 2>{0.0, 5.0}, known.begin());
    for (const Complex place : place_buses(network.reduction.network, known)) {
      check(std::isfinite(std::abs(place)));
    }
    check(FeederMap(network.reduction, envelope.fed_by).order.size() == known.size());
  }
  check(steps > 0);
}

[[maybe_unused]] const bool kStrategyAdded = add({
    {"exact after a sampled search gives the enumerated front",
     exact_after_a_sampled_search_gives_the_enumerated_front},
    {"a plan ends in its target, which can be drawn", a_plan_ends_in_its_target_which_can_be_drawn},
});

}  // namespace
}  // namespace reconf::tests
