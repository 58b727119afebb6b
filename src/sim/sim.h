/* A scene in motion. The public functions on it are in drape.h. */
#ifndef DRAPE_SIM_SIM_H
#define DRAPE_SIM_SIM_H

#include "model/scene.h"
#include "solve/system.h"

/* The system's pieces are the scene's cloths, in order. */
typedef struct drape_sim {
  const Scene *scene;
  System system;
  size_t particle_count; /* on the finest grids */
  AdaptSettings adapt;   /* with the defaults filled in */
  double least_spacing;  /* m: while settling, the mesh is kept at least this coarse... */
  bool refining_only;    /* ...and in the end is not coarsened */
  double adapt_seconds;  /* of wall-clock time, so far */
} Sim;

static inline const Cloth *sim_cloth(const Sim *sim, const Piece *piece) {
  return &sim->scene->cloths[piece - sim->system.grid.pieces];
}

typedef struct {
  size_t particles, blocks;
  double bytes; /* to simulate, and to write a mesh */
} Requirements;

/* What a scene needs. It is bad input if that is more memory than there is. */
bool sim_requirements(const Scene *scene, Requirements *demand, Error *error);

typedef enum {
  SIM_BLANK,  /* fit only to be given a saved state */
  SIM_PLACED, /* and checked, but not yet sewn */
  SIM_SEWN    /* ready for its first step */
} Readiness;

/* drape_sim_create, as far as is needed. */
Sim *sim_create(const Scene *scene, int threads, Readiness readiness, Error *error);

/* Takes one step, as system_step does, after adapting the mesh if that is due. */
bool sim_step(Sim *sim, double until, double brake, Error *error);
/* Adapts the mesh now, by one level, and says whether it changed. */
bool sim_adapt(Sim *sim, bool *changed, Error *error);

#endif
