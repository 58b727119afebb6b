/* The main kernels, each wrapped so that it can run on a block by itself, over and over. */
#pragma once

#include "sim/sim.h"

/* The simulation that a kernel needs, a step or more after its start. */
typedef enum { FIXTURE_LINEAR, FIXTURE_HYSTERESIS, FIXTURE_XPBD, FIXTURE_COUNT } Fixture;

typedef struct {
  const char *name;
  Fixture fixture;
  void (*run)(const BlockTask *at, Solver *solver);
} Microbenchmark;

enum { KERNEL_COUNT = 8 };
extern const Microbenchmark MICROBENCHMARKS[KERNEL_COUNT];

/* Runs it `repeats` times on each block in turn. */
void microbenchmark_run(const Microbenchmark *kernel, Sim *sim, Isa isa, int repeats);

/* The counters watch a kernel run, so that no figure can go out of date. */

/* Counts this thread's operations on floats between the two calls, at a trap for each instruction.
 * A multiply-add is two in each lane. A sum, product, quotient, root, reciprocal, minimum or
 * maximum is one, and all else none. The count is NAN where traps cannot be had. Not for two
 * threads. */
void flop_count_begin(void);
double flop_count_end(void);

/* For each slot, the bytes that a kernel must fetch from and write back to the arrays of a
 * simulation of one block. The scratch stays in cache, and is left out. False if memory ran out. */
bool traffic_count(double *bytes, const Microbenchmark *kernel, Sim *sim);
