#include "render/picture/vertex_normals.h"

#include <stdlib.h>

/* Of 40 degrees: a prism of eight sides has edges, and one of ten is round. */
static const double CREASE_COSINE = 0.766;
/* The hub of a larger fan, such as the middle of a lid, blends with only this many triangles. */
enum { MAX_NEIGHBOURS = 512 };

/* Weights follow Max, "Weights for computing vertex normals from facet normals", 1999, which is
 * exact on a sphere and does not favour the way that cells are cut into triangles. */
void normals_compute(const Triangle *triangles, size_t triangle_count, const Vec3f *positions,
                     Vec3f *normals, size_t count) {
  for (size_t t = 0; t < triangle_count; t++) {
    const uint32_t *corner = triangles[t].corner;
    for (int k = 0; k < 3; k++) {
      const Vec3 at = vec_to_double(positions[corner[k]]);
      const Vec3 a = vec_sub(vec_to_double(positions[corner[(k + 1) % 3]]), at);
      const Vec3 b = vec_sub(vec_to_double(positions[corner[(k + 2) % 3]]), at);
      const double squares = vec_dot(a, a) * vec_dot(b, b);
      if (squares > 0) {
        const Vec3 sum = vec_to_double(normals[corner[k]]);
        normals[corner[k]] = vec_to_float(vec_add_scaled(sum, 1 / squares, vec_cross(a, b)));
      }
    }
  }
  for (size_t i = 0; i < count; i++) {
    normals[i] = vec_to_float(vec_unit(vec_to_double(normals[i])));
  }
}

typedef struct TriangleCorner TriangleCorner;
struct TriangleCorner {
  Vec3f normal;               /* the triangle's own */
  float weight;               /* area times angle: a flat face stays flat beside a small bevel */
  const TriangleCorner *next; /* at the same point */
};

static TriangleCorner corner_make(const Solid *solid, const Triangle *triangle, size_t k,
                                  const TriangleCorner *next) {
  const Vec3 at = solid_point(solid, triangle->corner[k]);
  const Vec3 a = vec_sub(solid_point(solid, triangle->corner[(k + 1) % 3]), at);
  const Vec3 b = vec_sub(solid_point(solid, triangle->corner[(k + 2) % 3]), at);
  const Vec3 across = vec_cross(a, b);
  const double area = vec_length(across);
  return (TriangleCorner){vec_to_float(vec_unit(across)),
                          (float)(area * atan2(area, vec_dot(a, b))), next};
}

static Vec3f corner_smooth_normal(const TriangleCorner *corner, const TriangleCorner *first) {
  Vec3 sum = {0, 0, 0};
  const TriangleCorner *other = first;
  for (int i = 0; other && i < MAX_NEIGHBOURS; i++, other = other->next) {
    const double cosine = vec3f_dot(corner->normal, other->normal);
    if (fabs(cosine) > CREASE_COSINE) {
      sum = vec_add_scaled(sum, copysign(other->weight, cosine), vec_to_double(other->normal));
    }
  }
  return vec_length(sum) > 0 ? vec_to_float(vec_unit(sum)) : corner->normal;
}

bool normals_compute_creased(const Solid *solid, Vec3f *normals, Error *error) {
  const ObstacleMesh *mesh = solid->mesh;
  const size_t count = 3 * mesh->triangle_count;
  TriangleCorner *corners = calloc(count, sizeof *corners);
  const TriangleCorner **firsts = calloc(mesh->point_count, sizeof(const TriangleCorner *));
  const bool allocated = corners && firsts;
  for (size_t i = 0; allocated && i < count; i++) {
    const Triangle *triangle = &mesh->triangles[i / 3];
    corners[i] = corner_make(solid, triangle, i % 3, firsts[triangle->corner[i % 3]]);
    firsts[triangle->corner[i % 3]] = &corners[i];
  }
  for (size_t i = 0; allocated && i < count; i++) {
    normals[i] = corner_smooth_normal(&corners[i], firsts[mesh->triangles[i / 3].corner[i % 3]]);
  }
  free(corners);
  free(firsts);
  return allocated || error_memory(error);
}
