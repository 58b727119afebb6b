/* The stages by which mesh_from_cloth.c makes one cloth's part of the collision mesh. All are false
 * if memory ran out. Facets and vertices are numbered as one thread would meet them. */
#pragma once

#include "collide/collision_mesh.h"
#include "grid/exchange/stencil.h"

/* It owns nothing. */
typedef struct {
  CollisionMesh *mesh;
  const Welds *welds;
  const Piece *piece;
  uint32_t body;
  /* These hold one more than a vertex's number, or 0. */
  uint32_t *numbers; /* [sites of the finest grid] */
  uint32_t *rims;    /* [welds->point_count], shared by all cloths */
} MeshBuilder;

/* Adds the leaf cells and their quadtree, whose root may be BVH_NONE. Their corners are left as the
 * places of sites in `numbers`, which hold the corner_claim of the first facet at each. */
bool quadtree_add(const MeshBuilder *builder, BvhRef *root);
/* Gives the facets from `first` on their vertices. */
bool vertices_add(const MeshBuilder *builder, size_t first);

/* An earlier corner has the larger claim. */
static inline uint32_t corner_claim(size_t facet, int corner) {
  return ~(uint32_t)(CORNERS * facet + (size_t)corner);
}

/* The particles of the vertex at a site of the finest grid, in or on a cell of the surface. Returns
 * their number. */
size_t site_particles(const Level *level, Site cell, Site site,
                      WeightedParticle particles[MAX_STENCIL_ENTRIES]);

/* A facet of this cloth on a level, without its corners and features. */
static inline Facet builder_facet(const MeshBuilder *builder, const Level *level) {
  const Body *body = &builder->mesh->bodies.items[builder->body];
  return (Facet){.body = builder->body,
                 .slack = level_slack(level),
                 .reach = gap_reach(greater(body->clearance, body->layer_clearance))};
}

/* Where a coarse cell overhangs the finest grid, its corners are drawn in to that grid's edge, as
 * in the output. */
static inline Site square_corner(const Outline *outline, const Square *square, int corner) {
  const int side = 1 << square->level;
  return outline_clamp(
      outline, (Site){square->first.i + corner % 2 * side, square->first.j + corner / 2 * side});
}
