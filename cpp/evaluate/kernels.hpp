#pragma once

#include <string_view>
#include <vector>

#include "flow/balanced/sweep_kernel.hpp"

namespace reconf {

struct Kernel {
  std::string_view name;
  SweepKernel sweep;
};

/// The kernels that this processor can run, fastest first.
std::vector<Kernel> available_kernels();

}  // namespace reconf
