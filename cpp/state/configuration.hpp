#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "state/network_model.hpp"

namespace reconf {

/// A radial configuration, given branch by branch, with the model that can evaluate it.
class Configuration {
 public:
  /// Throws TopologyError unless it is radial. `network` must outlive it.
  Configuration(const NetworkModel& network, const bool* closed) : given_(&network) {
    if (const std::vector<int> alone = network.opened_alone(closed); !alone.empty()) {
      apart_ = std::make_shared<const NetworkModel>(network.with_apart(alone));
    }
    this->network().reduction.edge_states(closed, edges_);
    this->network().reduction.require_radial(edges_);
  }

  /// The network as given; or, if some of a parallel group are open, with those apart.
  [[nodiscard]] const NetworkModel& network() const { return apart_ ? *apart_ : *given_; }
  [[nodiscard]] const NetworkModel& given_network() const { return *given_; }

  /// The state of each edge of `network()`.
  [[nodiscard]] const std::vector<std::uint8_t>& edges() const { return edges_; }

 private:
  const NetworkModel* given_;
  std::shared_ptr<const NetworkModel> apart_;
  std::vector<std::uint8_t> edges_;
};

}  // namespace reconf
