/* The solver experiments. docs/realtime.md gives their methods. */
#pragma once

#include "apps/bench/experiment.h"

/* One solver at one setting, against the reference. */
typedef struct {
  Method method;
  Label setting;
  double seconds; /* of CPU time */
  double error;   /* m, root mean square at the end; not finite if the run failed */
  double strain;  /* the largest at the end */
} SolverCost;

enum { MOST_COSTS = 32 };

typedef struct {
  SolverCost list[MOST_COSTS];
  size_t count;
} SolverCosts;

/* Runs all three, and writes their files. On a scene of the user's, the second is left out. */
bool solvers_compare(SolverCosts *costs, const Experiment *experiment, Error *error);

/* Figures 4.4 and 4.5 of Cheng (2023): residuals frame by frame. */
bool residuals_compare(const BenchScene *input, const Experiment *experiment, Error *error);
/* Its figure 4.1: hanging cloth at 20 to 160 iterations. */
bool sags_compare(const BenchScene *input, const Experiment *experiment, Error *error);

/* A copy that shares all with the scene but these settings. */
static inline Scene scene_solved_by(const Scene *scene, SolverSettings solver) {
  Scene copy = *scene;
  solver.schedule = scene->solver.schedule;
  solver.chunk = scene->solver.chunk;
  solver.placement = scene->solver.placement;
  solver.simd = scene->solver.simd;
  solver.block = scene->solver.block;
  copy.solver = solver;
  return copy;
}
