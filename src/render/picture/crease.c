#include "render/picture/crease.h"

#include <stdlib.h>

/* Of 40 degrees: a prism of eight sides has edges, and one of ten is round. */
static const double CREASE_COSINE = 0.766;
/* The hub of a larger fan, such as the middle of a lid, blends with only this many triangles. */
enum { MAX_NEIGHBOURS = 512 };

/* A corner of a triangle. */
typedef struct Wedge Wedge;
struct Wedge {
  Packed normal;     /* the triangle's own */
  float weight;      /* area times angle: a flat face stays flat beside a small bevel */
  const Wedge *next; /* at the same point */
};

static Wedge wedge_make(const Solid *solid, const Triangle *triangle, size_t k, const Wedge *next) {
  const Vec3 at = solid_point(solid, triangle->corner[k]);
  const Vec3 a = vec_sub(solid_point(solid, triangle->corner[(k + 1) % 3]), at);
  const Vec3 b = vec_sub(solid_point(solid, triangle->corner[(k + 2) % 3]), at);
  const Vec3 across = vec_cross(a, b);
  const double area = vec_length(across);
  return (Wedge){vec_pack(vec_unit(across)), (float)(area * atan2(area, vec_dot(a, b))), next};
}

static Packed wedge_blend(const Wedge *wedge, const Wedge *first) {
  Vec3 sum = {0, 0, 0};
  const Wedge *other = first;
  for (int i = 0; other && i < MAX_NEIGHBOURS; i++, other = other->next) {
    const double cosine = packed_dot(wedge->normal, other->normal);
    if (fabs(cosine) > CREASE_COSINE) {
      sum = vec_add_scaled(sum, copysign(other->weight, cosine), vec_unpack(other->normal));
    }
  }
  return vec_length(sum) > 0 ? vec_pack(vec_unit(sum)) : wedge->normal;
}

bool crease_normals(const Solid *solid, Packed *normals, Error *error) {
  const ObstacleMesh *shell = solid->shell;
  const size_t count = 3 * shell->triangle_count;
  Wedge *wedges = calloc(count, sizeof *wedges);
  const Wedge **firsts = calloc(shell->point_count, sizeof(const Wedge *));
  const bool allocated = wedges && firsts;
  for (size_t i = 0; allocated && i < count; i++) {
    const Triangle *triangle = &shell->triangles[i / 3];
    wedges[i] = wedge_make(solid, triangle, i % 3, firsts[triangle->corner[i % 3]]);
    firsts[triangle->corner[i % 3]] = &wedges[i];
  }
  for (size_t i = 0; allocated && i < count; i++) {
    normals[i] = wedge_blend(&wedges[i], firsts[shell->triangles[i / 3].corner[i % 3]]);
  }
  free(wedges);
  free(firsts);
  return allocated || error_memory(error);
}
