#include "state/envelope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "evaluate/detail.hpp"

namespace reconf {
namespace {

/// Takes a value that is further in the direction of `sign`. The first NaN stays.
bool extend(Extreme& extreme, std::size_t element, double value, int step, double sign) {
  double& furthest = extreme.value[element];
  if (std::isnan(furthest) || sign * value <= sign * furthest) return false;
  furthest = value;
  extreme.step[element] = step;
  return true;
}

void extend_by_rows(Extreme& extreme, const std::vector<double>& rows, std::size_t steps,
                    int first_step, double sign) {
  for (std::size_t element = 0; element < extreme.value.size(); ++element) {
    for (std::size_t t = 0; t < steps; ++t) {
      extend(extreme, element, rows[element * steps + t], first_step + static_cast<int>(t), sign);
    }
  }
}

void take_in(Envelope& envelope, const Flows& flows, int first_step) {
  extend_by_rows(envelope.lowest_voltage, flows.voltage_pu, flows.steps, first_step, -1);
  extend_by_rows(envelope.highest_voltage, flows.voltage_pu, flows.steps, first_step, 1);
  extend_by_rows(envelope.highest_current, flows.current_a, flows.steps, first_step, 1);
  for (std::size_t b = 0; b < flows.loading.size(); ++b) {
    const int step = first_step + flows.loading_step[b];
    if (extend(envelope.highest_loading, b, flows.loading[b], step, 1)) {
      envelope.limit_a[b] = flows.limit_a[b];
    }
    envelope.losses_kwh[b] += flows.losses_kwh[b];
  }
  envelope.fed_by = flows.fed_by;
  const std::size_t taps = flows.tap_position.size() / flows.steps;
  for (std::size_t k = 0; k < taps; ++k) {
    std::copy_n(&flows.tap_position[k * flows.steps], flows.steps,
                &envelope.tap_position[k * (envelope.tap_position.size() / taps) + first_step]);
  }
}

}  // namespace

Flows::Flows(const NetworkModel& network, const std::vector<std::uint8_t>& edges)
    : steps(network.steps()),
      voltage_pu(network.reduction.network.buses.size() * steps),
      current_a(network.branches().size() * steps),
      losses_kwh(network.branches().size()),
      loading(losses_kwh),
      limit_a(losses_kwh),
      tap_position(network.reduction.tapped.size() * steps),
      fed_by(network.reduction.network.buses.size()),
      loading_step(losses_kwh.size()) {
  solve_in_detail(
      network.reduction, network.model, edges.data(),
      {voltage_pu, current_a, losses_kwh, fed_by, loading, loading_step, limit_a, tap_position});
}

Envelope envelope_of(const Configuration& state, const Control& control, std::size_t most_cells,
                     Control* progress) {
  constexpr std::size_t kMinStretch = 24;
  const NetworkModel& network = state.network();
  const std::size_t buses = network.reduction.network.buses.size();
  const std::size_t branches = network.branches().size();
  const auto none_yet = [](std::size_t elements, double sign) {
    return Extreme{std::vector(elements, -sign * kInfinity), std::vector<int>(elements)};
  };
  Envelope envelope{none_yet(buses, -1),
                    none_yet(buses, 1),
                    none_yet(branches, 1),
                    none_yet(branches, 1),
                    std::vector<double>(branches),
                    std::vector<double>(branches),
                    {},
                    std::vector<double>(network.reduction.tapped.size() * network.steps())};
  const auto stretch = static_cast<int>(std::max(kMinStretch, most_cells / (buses + branches)));
  if (stretch >= network.steps()) {
    take_in(envelope, Flows(network, state.edges()), 0);
    return envelope;
  }
  for (int start = 0; start < network.steps(); start += stretch) {
    std::vector<int> steps(std::min(stretch, network.steps() - start));
    std::iota(steps.begin(), steps.end(), start);
    take_in(envelope, Flows(network.at_steps(steps), state.edges()), start);
    if (progress != nullptr) progress->advance(1.0 * stretch / network.steps());
    if (control.cancelled()) break;
  }
  return envelope;
}

}  // namespace reconf
