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

#endif
