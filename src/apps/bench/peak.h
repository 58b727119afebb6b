/* Loops that do nothing but arithmetic, or nothing but move memory, to find a machine's limits. */
#pragma once

#include <stddef.h>

#include "parallel/isa.h"

typedef struct {
  /* Multiplies and adds in registers, and adds the outcome to `sink`. Returns the operations. */
  double (*multiply_add)(int rounds, float *sink);
  /* Reads most of the memory and rewrites the rest. Returns the bytes moved, in and out. */
  double (*stream)(float *memory, size_t floats);
} PeakKernels;

ISA_DECLARE(PeakKernels, peak_kernels);
