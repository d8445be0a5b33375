#include "search/proof/proof.hpp"

#include <algorithm>

#include "check.hpp"
#include "grid/forest.hpp"
#include "networks.hpp"
#include "search/exact/exhaustive.hpp"
#include "search/proof/growth.hpp"

namespace reconf::tests {
namespace {

const Goal& losses_and_ens() {
  static const Goal goal{{Objective::kLosses, Objective::kEns}};
  return goal;
}

/// With random prices, so that the bounds are met from every side.
void growth_prunes_no_feeder_within_its_cutoff() {
  Random random(1);
  Control control;
  ProofBudget budget({&control}, kInfinity);
  std::size_t compared = 0;
  for (int round = 0; round < 150; ++round) {
    const Reduction drawn = random_network(random, round % 4 != 0, round % 2 == 0);
    Network network = drawn.network;
    for (Branch& branch : network.branches) {
      if (round % 3 == 0) branch.half_shunt = {0, 100 * random.uniform()};
    }
    for (auto& load : network.loads) load.demand.q *= round % 3 == 0 ? 8 : 1;  // which that offsets
    const Model model(Reduction(network, drawn.grid.timeline).grid, sweep_baseline);
    if (obstacle_to_proof(model, losses_and_ens()) != Obstacle::kNone) continue;
    const ProofGrid grid(model);
    const Forest start(model.grid);
    const Costing costing(grid, losses_and_ens(), {{random.uniform(), round % 3 == 0 ? 0 : 0.01}},
                          start.closed());
    Growth growth(grid, budget);
    Candidates known(grid.cut.heads.size());
    std::vector<double> by_node(grid.grid().nodes.size());
    growth.take_apart(costing, start.closed(), known, by_node);
    for (double& price : by_node) price *= 0.5 + random.uniform();
    const NodePrices prices(grid.skeleton, by_node);
    for (int head = 0; head < std::ssize(known); ++head) {
      if (grid.cut.heads[head].busbar >= 0) continue;  // where a feeder's cost is itself a bound
      const auto all = growth.list(costing, prices, head, -kInfinity, kInfinity, 1'000'000);
      for (std::size_t k = 0; k < all.size(); k += 1 + all.size() / 12) {
        const double cutoff = prices.reduced_cost(all[k]) + kProofMargin * (1 + all[k].cost);
        const auto within = [&](const Candidate& each) {
          return prices.reduced_cost(each) <= cutoff;
        };
        const auto listed = growth.list(costing, prices, head, -kInfinity, cutoff, all.size());
        check(std::ssize(listed) == std::ranges::count_if(all, within));
        compared += listed.size();
      }
    }
  }
  check(compared > 1000);
}

void compare_with_enumeration(const Model& model, const ProofEffort& effort) {
  ThreadPool pool(2);
  const Run all = run_exhaustive(model, losses_and_ens(), {&pool.control()}, pool);
  const Proof proof = prove(model, losses_and_ens(), {}, {&pool.control()}, effort, pool);
  check(proof.obstacle == Obstacle::kNone && proof.run.front.size() == all.front.size());
  for (const Values& values : all.front.values())
    check(proof.run.front.nearly_covers(values, 1e-8));
}

void proofs_on_wild_numbers_give_the_front_of_enumeration() {
  Random random(2);
  int compared = 0;
  for (int round = 0; round < 60; ++round) {
    const Model model(random_network(random, true, true, true).grid, sweep_baseline);
    if (obstacle_to_proof(model, losses_and_ens()) != Obstacle::kNone) continue;
    if (count_visits(model.grid, losses_and_ens()) > 500) continue;
    compare_with_enumeration(model, {});
    ++compared;
  }
  check(compared > 5);
}

/// The listing must then find out for itself that there are cheaper feeders.
void proofs_without_pricing_give_the_front_of_enumeration() {
  Random random(3);
  int compared = 0;
  for (int round = 0; round < 60; ++round) {
    const Model model(random_network(random, true, false).grid, sweep_baseline);
    if (count_visits(model.grid, losses_and_ens()) > 500) continue;
    compare_with_enumeration(model, {.most_rounds = 0});
    ++compared;
  }
  check(compared > 30);
}

[[maybe_unused]] const bool kProofAdded =
    add({{"growth", growth_prunes_no_feeder_within_its_cutoff},
         {"proofs without pricing", proofs_without_pricing_give_the_front_of_enumeration},
         {"proofs on wild numbers", proofs_on_wild_numbers_give_the_front_of_enumeration}});

}  // namespace
}  // namespace reconf::tests
