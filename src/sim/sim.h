/* A scene in motion. The public functions on it are in drape.h. */
#ifndef DRAPE_SIM_SIM_H
#define DRAPE_SIM_SIM_H

#include "scene/scene.h"
#include "solver/system.h"

/* The system's pieces are the scene's cloths, in order. */
typedef struct drape_sim {
  const Scene *scene;
  System system;
  size_t particle_count;
} Sim;

typedef struct {
  size_t particles, blocks;
  double bytes; /* to simulate, and to write a mesh */
} Demand;

/* What a scene needs. It is bad input if that is more memory than there is. */
bool sim_demand(const Scene *scene, Demand *demand, Error *error);

/* A particle of a piece, which must exist. */
static inline Vec3 sim_position(const Sim *sim, const Piece *piece, Site site) {
  const Block *block = grid_owner(&sim->system.grid, piece, site);
  return precise_get(block->state.position, block_slot(block, site));
}

#endif
