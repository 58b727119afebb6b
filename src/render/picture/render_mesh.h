/* Cloth and mesh obstacles prepared for rasterising: single-precision positions, vertex normals,
 * and triangles in meshlets. */
#pragma once

#include "base/box.h"
#include "render/picture/vertex_normals.h"
#include "sim/surface.h"

enum { MESHLET_TRIANGLES = 64 };

/* A run of one object's triangles. Neighbours in the list are mostly neighbours in space, so a tile
 * of the picture can cull most meshlets. */
typedef struct {
  const Triangle *triangles; /* [count] */
  int count;
  bool is_cloth;
  bool is_huge;        /* reaches too far from the origin to cast a shadow */
  size_t owner;        /* the index of its sheet or solid */
  size_t first_vertex; /* what its triangles' corners count from, in the mesh's arrays */
  Box screen_bounds;   /* pixels; set by render_scene_create */
} Meshlet;

typedef struct {
  Vec3f *positions, *normals; /* [vertex_count], object after object */
  size_t vertex_count;
  Meshlet *meshlets; /* [meshlet_count] */
  size_t meshlet_count;
  Triangle unshared[MESHLET_TRIANGLES]; /* of every obstacle meshlet: they share no vertex */
  Vec3 centre; /* of a sphere that holds all the cloth, and the obstacles as far as they are near */
  double radius;
} RenderMesh;

/* Positions are measured from `origin`, in lengths of `unit`, as the solids' are. The surface must
 * outlive the mesh, which must be destroyed even if this fails. */
bool render_mesh_create(RenderMesh *mesh, const Surface *surface, const Solid *solids,
                        int solid_count, Vec3 origin, double unit, Error *error);
void render_mesh_destroy(RenderMesh *mesh);
