/* The adaptivity experiment: Table 1 of Mujahid et al. (2004). One scene is simulated on its own
 * grid, adaptively, and on a coarse grid. docs/scheduling.md gives the method. */
#pragma once

#include "apps/bench/experiment.h"

typedef enum { MESH_KIND_FINE, MESH_KIND_ADAPTIVE, MESH_KIND_COARSE, MESH_KIND_COUNT } MeshKind;

extern const char *const MESH_KIND_NAMES[MESH_KIND_COUNT];

/* What came of one mesh. */
typedef struct {
  int grid[YARN_COUNT]; /* the first cloth's particles */
  double seconds;       /* of wall-clock time, in steps */
  size_t iterations;
  ParticleHistory history;
  size_t least_particles, most_particles;
  double mean_particles; /* over simulated time */
  Vec3 centre;           /* of mass at the end, m */
  double distance;       /* m from the fine result at the end, root mean square */
  double centre_shift;   /* m from the fine result's */
  double penetration;    /* m: the deepest that was seen */
} MeshResult;

typedef struct {
  BenchScene input;
  int threads;
  MeshResult meshes[MESH_KIND_COUNT];
} Comparison;

enum { MOST_COMPARISONS = 2 };

typedef struct {
  Comparison list[MOST_COMPARISONS];
  size_t count;
} Comparisons;

/* Runs the experiment and writes its files. Free the comparisons even after a failure. */
bool comparisons_run(Comparisons *comparisons, const Experiment *experiment, Error *error);
void comparisons_free(Comparisons *comparisons);

/* Its last stage: the tables and charts. */
bool comparisons_write(const Comparisons *comparisons, const char *folder, Error *error);

static inline double comparison_speed_up(const Comparison *comparison, MeshKind kind) {
  return comparison->meshes[MESH_KIND_FINE].seconds / comparison->meshes[kind].seconds;
}
