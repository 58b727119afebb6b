/* What a scene may say about the solver. A number left at 0 takes the solver's default. */
#ifndef DRAPE_SOLVER_SETTINGS_H
#define DRAPE_SOLVER_SETTINGS_H

#include "parallel/isa.h"
#include "parallel/schedule.h"

typedef enum { METHOD_MINIMIZE, METHOD_EXPLICIT } Method;

typedef struct {
  Method method;
  Schedule schedule;
  int chunk; /* dynamic: blocks that a thread takes at a time */
  Placement placement;
  Isa simd;
  int block;          /* most particles along a side of a block */
  double max_step;    /* s */
  double tolerance;   /* minimize: error allowed in the acceleration, m/s2 */
  int max_iterations; /* minimize: a step that needs more is tried again, shorter */
} SolverSettings;

#endif
