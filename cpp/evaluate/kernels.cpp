#include "evaluate/kernels.hpp"

#include <cstdint>

namespace reconf {
namespace {

#ifdef RECONF_X86_KERNELS
// The compilers' own test needs a library that clang-cl does not link.
struct Features {
  bool avx2 = false, avx512 = false;

  Features() {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    std::uint32_t c = 0;
    std::uint32_t d = 0;
    const auto cpuid = [&](std::uint32_t leaf) {
      __asm__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "a"(leaf), "c"(0));
    };
    const auto has = [](std::uint32_t word, auto... bits) {
      return ((word >> bits) & ... & 1U) != 0;
    };
    cpuid(0);
    if (a < 7) return;
    cpuid(1);
    if (!has(c, 12U, 27U, 28U)) return;  // FMA, XGETBV, AVX
    cpuid(7);
    // The registers that the operating system saves.
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    avx2 = has(b, 5U) && has(a, 1U, 2U);
    avx512 = avx2 && has(b, 16U, 17U, 31U) && has(a, 5U, 6U, 7U);  // F, DQ, VL
  }
};
#endif

}  // namespace

std::vector<Kernel> available_kernels() {
  std::vector<Kernel> kernels;
#ifdef RECONF_X86_KERNELS
  static const Features features;
  if (features.avx512) kernels.push_back({"avx512", sweep_avx512});
  if (features.avx2) kernels.push_back({"avx2", sweep_avx2});
#endif
  kernels.push_back({"baseline", sweep_baseline});
  return kernels;
}

}  // namespace reconf
