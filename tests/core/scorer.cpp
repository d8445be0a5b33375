#include "search/scorer.hpp"

#include <algorithm>
#include <cmath>

#include "check.hpp"
#include "evaluate/kernels.hpp"
#include "grid/forest.hpp"
#include "networks.hpp"

namespace reconf::tests {
namespace {

void exchange_at_random(Forest& forest, Random& random) {
  const int slot = random.below(forest.slots());
  if (forest.slots() == 0 || !forest.can_close(slot)) return;
  Loop loop;
  forest.find_loop(slot, loop);
  const int place = random.below(loop.size());
  if (forest.can_open(loop, place)) forest.exchange(loop, place);
}

/// One scorer is asked in both ways by turns, so neither may leave anything behind for the other.
void edge_states_and_forests_score_alike() {
  using enum Objective;
  const Goal goal{.objectives = {kCost, kEns, kSwitching, kVoltage},
                  .within_limits = true,
                  .prices = {0.1, 5, 100}};
  Random random(8);
  int limited = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Model model(random_network(random, true, true, true).grid,
                      available_kernels().front().sweep);
    Scorer scorer(model, goal, 4);
    Forest forest(model.grid);
    for (int move = 0; move < 8; ++move) {
      exchange_at_random(forest, random);
      scorer.evaluate_forest(forest.open(), forest.switching());
      const Values bound = scorer.values();
      check(scorer.add_restorations());
      const Values held = scorer.values();
      check(held[1] >= bound[1]);
      limited += held[1] > bound[1] ? 1 : 0;
      check(scorer.evaluate(forest.closed()) && scorer.values() == bound);
      check(scorer.add_restorations() && scorer.values() == held);
    }
    const std::vector<std::uint8_t> all_closed(model.grid.edges.size(), 1);
    check(scorer.evaluate(all_closed.data()) == (forest.slots() == 0));
  }
  check(limited > 20);
}

/// Sums up a recorded power flow as `PowerFlow::solve` does.
struct SummingRecorder final : FlowRecorder {
  explicit SummingRecorder(const Timeline& steps) : hours(steps.hours()) {}

  void record_regulator(const Regulator& /*regulator*/, std::span<const double> /*kvar*/) override {
  }
  void record_taps(const Edge& /*edge*/, std::span<const double> /*offsets*/) override {}
  void record_node(int /*node*/, std::span<const double> voltage_pu) override {
    for (const double v : voltage_pu) voltage = std::max(voltage, std::abs(v - 1));
    ++nodes;
  }
  void record_branch(const Member& /*member*/, std::span<const BranchFlow> flows) override {
    for (std::size_t t = 0; t < flows.size(); ++t) {
      losses += flows[t].losses_kw * hours[t];
      absorbed += (flows[t].ends[0].power + flows[t].ends[1].power).real() * hours[t];
    }
  }

  const double* hours;
  double losses = 0, absorbed = 0, voltage = 0;
  int nodes = 0;
};

/// What power_flow.hpp asks of every kind of power flow.
void a_power_flow_keeps_its_contract() {
  Random random(9);
  for (int trial = 0; trial < 40; ++trial) {
    const Model model(random_network(random, true, true).grid, available_kernels().front().sweep);
    const auto used = model.make_power_flow();
    const Forest forest(model.grid);
    Feeder feeder(model.grid);
    for (const int root : model.grid.roots) {
      check(feeder.build(root, forest.closed()));
      const FlowSummary summary = used->solve(feeder, true);
      const FlowSummary fresh = model.make_power_flow()->solve(feeder, false);
      check(summary.losses == fresh.losses && (summary.violation > 0) == (fresh.violation > 0));
      SummingRecorder sums(*model.grid.timeline);
      used->record(feeder, sums);
      check(sums.nodes == feeder.size() - 1 && near(sums.voltage, summary.voltage, 1e-9));
      check(near(sums.losses, summary.losses, 1e-6 * summary.losses));
      check(near(sums.absorbed, sums.losses, 1e-6));
    }
  }
}

[[maybe_unused]] const bool kScorerAdded =
    add({{"the scorer", edge_states_and_forests_score_alike},
         {"the power flow's contract", a_power_flow_keeps_its_contract}});

}  // namespace
}  // namespace reconf::tests
