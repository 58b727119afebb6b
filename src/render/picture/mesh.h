/* Cloth and mesh obstacles made ready for drawing: compact positions, smooth normals, and triangles
 * in patches. */
#ifndef DRAPE_RENDER_PICTURE_MESH_H
#define DRAPE_RENDER_PICTURE_MESH_H

#include "base/box.h"
#include "base/error.h"
#include "render/picture/solid.h"
#include "sim/surface.h"

/* A vector in half the space. */
typedef struct {
  float x, y, z;
} Packed;

static inline Packed vec_pack(Vec3 a) {
  return (Packed){(float)a.x, (float)a.y, (float)a.z};
}

static inline Vec3 vec_unpack(Packed a) {
  return (Vec3){a.x, a.y, a.z};
}

static inline Packed packed_sub(Packed a, Packed b) {
  return (Packed){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline float packed_dot(Packed a, Packed b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* `normals` must start as zeros, and stay so at a point that is in no triangle. */
void normals_compute(const Triangle *triangles, size_t triangle_count, const Packed *positions,
                     Packed *normals, size_t count);

enum { PATCH_TRIANGLES = 64 };

/* A run of one object's triangles. Neighbours in the list are mostly neighbours in space, so a tile
 * of the picture can skip most patches. */
typedef struct {
  const Triangle *triangles; /* [count] */
  int count;
  bool is_cloth;
  bool is_vast;        /* reaches too far from the stage to cast a shadow */
  size_t owner;        /* the index of its sheet or solid */
  size_t first_vertex; /* what its triangles' corners count from, in the mesh's arrays */
} Patch;

typedef struct {
  Packed *positions, *normals; /* [vertex_count], object after object */
  size_t vertex_count;
  Patch *patches; /* [patch_count] */
  size_t patch_count;
  Triangle *loose; /* [PATCH_TRIANGLES] that share no vertex: those of any obstacle's patch */
  Vec3 centre; /* of a sphere that holds all the cloth, and the obstacles as far as they are near */
  double radius;
} Mesh;

/* Positions are measured from `origin`, in lengths of `unit`, as the solids' are. The surface must
 * outlive the mesh, which must be destroyed even if this fails. */
bool mesh_create(Mesh *mesh, const Surface *surface, const Solid *solids, int solid_count,
                 Vec3 origin, double unit, Error *error);
void mesh_destroy(Mesh *mesh);

#endif
