/* One cloth's collision mesh in the making. */
#ifndef DRAPE_COLLIDE_MESH_BUILDER_H
#define DRAPE_COLLIDE_MESH_BUILDER_H

#include "collide/collision_mesh.h"

/* The two arrays hold one more than a vertex's number, or 0. */
typedef struct {
  CollisionMesh *mesh;
  const Welds *welds;
  const Grid *grid;
  const Piece *piece;
  uint32_t body;
  uint32_t *numbers; /* [sites of the finest grid] */
  uint32_t *rims;    /* [welds->point_count], shared by all cloths */
  bool ok;
} MeshBuilder;

/* A facet of this cloth on a level, without its corners and features. */
Facet builder_facet(const MeshBuilder *builder, const Level *level);
/* Gives a facet the vertex at a site of the finest grid, within a leaf cell. */
void builder_corner(MeshBuilder *builder, Facet *facet, int corner, const Level *level, Site cell,
                    Site site);
/* Adds the band of a piece with a free outline, and returns the root of its BVH. */
BvhRef band_build(MeshBuilder *builder);

#endif
