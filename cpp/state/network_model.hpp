#pragma once

#include <memory>
#include <span>
#include <valarray>
#include <vector>

#include "evaluate/evaluator.hpp"
#include "grid/reduction.hpp"

namespace reconf {

/// A configuration in the user's terms: its open branches in service, in rising order.
using OpenBranches = std::vector<int>;

/// The user's network, made ready for evaluation. Read-only, and shared by all threads.
struct NetworkModel {
  /// Throws TopologyError if no configuration of the network is radial.
  NetworkModel(Network network, std::shared_ptr<const Timeline> timeline, SweepKernel kernel);

  [[nodiscard]] const std::vector<Branch>& branches() const { return reduction.network.branches; }
  [[nodiscard]] int steps() const { return model.grid.timeline->steps(); }

  /// The state of each branch in these configurations, row after row: true where closed.
  [[nodiscard]] std::valarray<bool> states(std::span<const OpenBranches> rows) const;

  [[nodiscard]] bool is_radial_as_operated() const;

  /// The number of branches in which a configuration differs from the operated state.
  [[nodiscard]] int switching(const OpenBranches& open) const;

  /// The same network over some time steps, which keep their durations unless `hours` has others.
  [[nodiscard]] NetworkModel at_steps(std::span<const int> chosen,
                                      std::span<const double> hours = {}) const;

  /// The members of `parallel_groups` that are open while another of their group is closed.
  [[nodiscard]] std::vector<int> opened_alone(const bool* closed) const;

  /// The same network with these branches switched on their own.
  [[nodiscard]] NetworkModel with_apart(const std::vector<int>& apart) const;

  /// The same network with these lines opening at their other ends.
  [[nodiscard]] NetworkModel with_turned(const std::vector<int>& lines) const;

  /// The same network with each switch of `lines_with_a_choice` as an open point of its own.
  [[nodiscard]] NetworkModel with_split_lines() const;

  Reduction reduction;
  Model model;
  OpenBranches operated;  // which need not be radial
  /// Parallel branches with a switch that are closed as operated. A search opens and closes each
  /// group as one, but a user's configuration may open only some of it.
  std::vector<std::vector<int>> parallel_groups;
};

}  // namespace reconf
