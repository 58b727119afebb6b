/* A scene's settings of solver, adaptivity and self-collision. A number at 0 takes its default. */
#pragma once

#include "parallel/isa.h"
#include "parallel/schedule.h"

typedef enum {
  METHOD_MINIMIZE,
  METHOD_EXPLICIT,
  METHOD_XPBD,
  METHOD_XPBD_JACOBI,
  METHOD_XPBD_CHEBYSHEV,
  METHOD_PBD,
  METHOD_COUNT
} Method;

/* As users write them. The list ends in NULL. */
static const char *const METHOD_NAMES[METHOD_COUNT + 1] = {"minimize",    "explicit",       "xpbd",
                                                           "xpbd-jacobi", "xpbd-chebyshev", "pbd"};

/* Whether it is position-based. */
static inline bool method_projects(Method method) {
  return method >= METHOD_XPBD;
}

enum { DEFAULT_BLOCK_SIDE = 50 };

typedef struct {
  Method method;
  Schedule schedule;
  int chunk; /* dynamic: blocks that a thread takes at a time */
  Placement placement;
  Isa simd;
  int block;                /* most particles along a side of a block */
  double max_step;          /* s */
  double tolerance;         /* minimize: error allowed in the acceleration, m/s2 */
  double spectral_radius;   /* xpbd-chebyshev */
  int max_iterations;       /* minimize: a step that needs more is tried again, shorter */
  int iterations, substeps; /* position-based: in each substep; in each step */
  bool long_range;          /* position-based: attach particles to their nearest pins */
} SolverSettings;

typedef struct {
  bool enabled;
  int levels;           /* the finest included */
  int interval;         /* steps from one check of the mesh to the next */
  double refine_angle;  /* rad between two edges, above which their cells are refined */
  double coarsen_angle; /* rad, below which they may be merged; under half of that */
} AdaptSettings;

typedef struct {
  bool enabled;
  double friction;  /* below 0: the fabrics' own */
  double thickness; /* m; 0: the fabrics' own */
  bool preview;     /* particle against particle, with no guarantee */
} SelfCollision;
