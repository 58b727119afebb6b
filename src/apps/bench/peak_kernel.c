#include "apps/bench/peak.h"
#include "parallel/wide.h"

/* Enough chains to hide the latency of two multiply-add units, and few enough for 16 registers. */
enum { CHAINS = 12 };
/* The kernels too read several arrays for each that they write. */
enum { STREAMS = 4 };

static double multiply_add(int rounds, float *sink) {
  const Wide half = wide_all(0.5F), term = wide_all(*sink);
  Wide chains[CHAINS], total = {0};
#pragma GCC unroll 12
  for (int c = 0; c < CHAINS; c++) {
    chains[c] = wide_all((float)c);
  }
  for (int round = 0; round < rounds; round++) {
#pragma GCC unroll 12
    for (int c = 0; c < CHAINS; c++) {
      chains[c] = chains[c] * half + term;
    }
  }
#pragma GCC unroll 12
  for (int c = 0; c < CHAINS; c++) {
    total += chains[c];
  }
  *sink += (float)wide_sum(total);
  return 2.0 * LANES * CHAINS * rounds;
}

static double stream(float *memory, size_t floats) {
  const size_t length = floats / STREAMS / LANES * LANES;
  for (size_t k = 0; k < length; k += LANES) {
    Wide total = {0};
#pragma GCC unroll 4
    for (size_t s = 0; s < STREAMS; s++) {
      total += wide_load(memory + s * length + k);
    }
    wide_store(memory + k, total);
  }
  return (STREAMS + 1.0) * (double)(length * sizeof(float));
}

const PeakKernels ISA_TABLE(peak_kernels) = {multiply_add, stream};
