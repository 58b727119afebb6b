/* The main kernels, each wrapped so that it can run on a block by itself, over and over. */
#ifndef DRAPE_APPS_BENCH_DRILLS_H
#define DRAPE_APPS_BENCH_DRILLS_H

#include "sim/sim.h"

/* The simulation that a drill needs, a step or more after its start. */
typedef enum { GROUND_LINEAR, GROUND_HYSTERESIS, GROUND_XPBD, GROUND_COUNT } Ground;

typedef struct {
  const char *name;
  Ground ground;
  void (*run)(const BlockTask *at, Solver *solver);
} Drill;

enum { DRILL_COUNT = 8 };
extern const Drill DRILLS[DRILL_COUNT];

/* Runs it `repeats` times on each block in turn. */
void drill_sweep(const Drill *drill, Sim *sim, Isa isa, int repeats);

/* The counters watch a kernel run, so that no figure can go out of date. */

/* Counts this thread's operations on floats between the two calls, at a trap for each instruction.
 * A multiply-add is two in each lane. A sum, product, quotient, root, reciprocal, minimum or
 * maximum is one, and all else none. The count is NAN where traps cannot be had. Not for two
 * threads. */
void operations_watch(void);
double operations_counted(void);

/* For each slot, the bytes that a drill must fetch from and write back to the arrays of a system of
 * one block. The scratch stays in cache, and is left out. False if memory ran out. */
bool traffic_count(double *bytes, const Drill *drill, Sim *sim);

#endif
