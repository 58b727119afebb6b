/* Reading single particles of any block. Nothing may be writing them meanwhile. */
#pragma once

#include <stdint.h>

#include "grid/grid.h"
#include "grid/point.h"

/* An active particle's part in a point of the cloth. */
typedef struct {
  uint32_t block;
  int slot;
  float weight;
} WeightedParticle;

/* A point begins the step at base + start, and ends it at base + end. */
typedef struct {
  Point3 base, start, end;
} VertexPath;

/* The block that owns a site. */
static inline Block *exchange_owner(const Level *level, Site site) {
  return level_block(level, level_block_number(level, site));
}

/* Between steps. */
static inline Vec3 particle_position(const Grid *grid, WeightedParticle particle) {
  return precise_get(grid->blocks[particle.block].state.position, particle.slot);
}

/* Within a step. */
static inline VertexPath particle_path(const Grid *grid, WeightedParticle particle) {
  const StepArrays *work = &grid->blocks[particle.block].work;
  return (VertexPath){point_at(work->base, particle.slot), point_at(work->start, particle.slot),
                      point_at(work->offset, particle.slot)};
}
