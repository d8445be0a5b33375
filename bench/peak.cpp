// Prints the multiply-adds of doubles a second that one core does with AVX-512 and no memory.

#include <immintrin.h>

#include <chrono>
#include <cstdio>

int main(int count, char**) {
  constexpr int kChains = 12;
  constexpr long kRounds = 4'000'000;
  const __m512d factor = _mm512_set1_pd(0.5 * count);
  __m512d sums[kChains];
  for (int k = 0; k < kChains; ++k) sums[k] = _mm512_set1_pd(k);
  const auto started = std::chrono::steady_clock::now();
  for (long round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (int k = 0; k < kChains; ++k) sums[k] = _mm512_fmadd_pd(sums[k], factor, factor);
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  __m512d total = _mm512_setzero_pd();
  for (const __m512d sum : sums) total += sum;
  std::printf("%g\n", 8.0 * kChains * kRounds / taken.count());
  return total[0] > 0 ? 0 : 1;
}
