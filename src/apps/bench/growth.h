/* The scaling experiment: how the cost of one scene grows with its particles, on uniform and on
 * adaptive meshes. docs/scheduling.md gives the method. */
#pragma once

#include "apps/bench/experiment.h"

typedef enum { MESHING_UNIFORM, MESHING_ADAPTIVE, MESHING_COUNT } Meshing;

extern const char *const MESHING_NAMES[MESHING_COUNT];

typedef struct {
  double seconds; /* of wall-clock time, in steps */
  size_t steps, iterations;
  double updates; /* the active particles of each iteration, summed */
  Vec3 centre;    /* of mass at the end, m */
} MeshCost;

typedef struct {
  int grid[YARN_COUNT]; /* the first cloth's particles */
  size_t particles;     /* of all cloths, on their finest level */
  MeshCost costs[MESHING_COUNT];
} GridCosts;

enum { MOST_GRIDS = 8 };

typedef struct {
  BenchScene input;
  int threads;
  GridCosts grids[MOST_GRIDS]; /* the coarsest first */
  int count;
} CostGrowth;

/* Runs the experiment and writes its files. Free it even after a failure. */
bool cost_growth_run(CostGrowth *growth, const Experiment *experiment, Error *error);
void cost_growth_free(CostGrowth *growth);

/* In seconds, for one active particle in one iteration. */
static inline double mesh_unit_cost(const MeshCost *cost) {
  return cost->seconds / cost->updates;
}

static inline double grid_speed_up(const GridCosts *grid, Meshing meshing) {
  return grid->costs[MESHING_UNIFORM].seconds / grid->costs[meshing].seconds;
}

/* In metres, from the uniform mesh's. */
static inline double grid_centre_shift(const GridCosts *grid, Meshing meshing) {
  return vec_length(vec_sub(grid->costs[meshing].centre, grid->costs[MESHING_UNIFORM].centre));
}
