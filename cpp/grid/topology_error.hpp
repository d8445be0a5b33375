#pragma once

#include <exception>
#include <utility>
#include <vector>

namespace reconf {

/// Why branches cannot form a radial network. The caller knows the names and words the message.
struct TopologyError : std::exception {
  TopologyError(std::vector<int> loop_branches, std::vector<int> dead_buses)
      : loop(std::move(loop_branches)), unsupplied(std::move(dead_buses)) {}

  [[nodiscard]] const char* what() const noexcept override { return "not radial"; }

  std::vector<int> loop;        // branches round a loop or from one supply to another, or none
  std::vector<int> unsupplied;  // buses
};

}  // namespace reconf
