/* Any point of a piece as a weighted sum of active particles, on the mesh now in use. */
#pragma once

#include "grid/exchange/particles.h"

/* A cell's corners may be hanging nodes of two particles each; extrapolation takes four cells. */
enum { MAX_STENCIL_ENTRIES = 32 };

typedef struct {
  const Level *level;
  Site site;
  double weight;
  const Block *block; /* that owns the particle, at `slot` */
  int slot;
} StencilEntry;

typedef struct {
  StencilEntry entries[MAX_STENCIL_ENTRIES];
  int count;
} Stencil;

/* The place of a particle of any level, whatever its role but ROLE_NONE. */
void stencil_at_site(Stencil *stencil, const Level *level, Site site);
/* The point a share `u` along the warp and `v` along the weft of a cell that is not refined. */
void stencil_in_cell(Stencil *stencil, const Level *level, Site cell, double u, double v);

enum { MOST_LEAF_PARTICLES = 8 };

/* A weighted sum of a leaf's corners, as one of active particles. Returns their number. */
size_t leaf_particles(Leaf leaf, const float weights[4],
                      WeightedParticle particles[MOST_LEAF_PARTICLES]);

Vec3 stencil_position(const Stencil *stencil);
Vec3 level_position(const Level *level, Site site);
