#pragma once

#include <cstdint>
#include <vector>

#include "grid/reduction.hpp"
#include "restore/restorer.hpp"

namespace reconf {

/// The N-1 list in terms of the user's network: its edges are branches, and its nodes buses.
struct BranchFaults {
  struct Fault {
    int branch;
    int contingency;
    double ens_kwh;
  };

  std::vector<Fault> faults;  // of each energised branch that can fail; most waiting load first
  std::vector<Contingency> contingencies;
  std::vector<double> outage_h;  // by bus
};

/// `closed` holds the state of each edge, and must be radial. No line may be split.
BranchFaults list_branch_faults(const Reduction& reduction, const Model& model,
                                const std::uint8_t* closed, Control& control,
                                bool within_limits = true);

/// Whether ENS within limits is above `ceiling`. That is often clear after the first few faults.
bool limited_ens_exceeds(const Model& model, const std::uint8_t* closed, double ceiling,
                         const Control& control);

}  // namespace reconf
