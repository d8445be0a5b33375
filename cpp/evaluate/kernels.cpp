#include "evaluate/kernels.hpp"

namespace reconf {

std::vector<Kernel> available_kernels() {
  std::vector<Kernel> kernels;
#ifdef RECONF_X86_KERNELS
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    kernels.push_back({"avx512", sweep_avx512});
  }
  if (avx2) kernels.push_back({"avx2", sweep_avx2});
#endif
  kernels.push_back({"baseline", sweep_baseline});
  return kernels;
}

}  // namespace reconf
