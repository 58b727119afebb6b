/* The static edge-triangle intersection test, for a mesh that has no path to run CCD on. */
#include "collide/narrow_phase.h"

/* An edge that ends this near a triangle's plane, or passes this near its corner, in metres, is
 * joined to it: as where a fine cell borders a coarse one. Whatever else lies so near is caught by
 * its distance. */
static const double IN_PLANE = 1e-7;

static double volume_of(Vec3 from, Vec3 a, Vec3 b, Vec3 c) {
  return vec_dot(vec_cross(vec_sub(a, from), vec_sub(b, from)), vec_sub(c, from));
}

static bool line_meets(Vec3 p, Vec3 q, Vec3 corner) {
  return vec_length(vec_cross(vec_unit(vec_sub(q, p)), vec_sub(corner, p))) < IN_PLANE;
}

static bool edges_pierce(const Vec3 ends[CORNERS], uint32_t features, Vec3 a, Vec3 b, Vec3 c) {
  const Vec3 normal = vec_unit(vec_cross(vec_sub(b, a), vec_sub(c, a)));
  double heights[CORNERS];
  for (int corner = 0; corner < CORNERS; corner++) {
    heights[corner] = vec_dot(normal, vec_sub(ends[corner], a));
  }
  for (int edge = 0; edge < EDGES; edge++) {
    const int *at = EDGE_CORNERS[edge];
    if (!(features >> (FIRST_EDGE_BIT + edge) & 1) || heights[at[0]] * heights[at[1]] >= 0 ||
        fabs(heights[at[0]]) < IN_PLANE || fabs(heights[at[1]]) < IN_PLANE) {
      continue;
    }
    const Vec3 p = ends[at[0]], q = ends[at[1]];
    const double u = volume_of(p, q, a, b), v = volume_of(p, q, b, c), w = volume_of(p, q, c, a);
    if (u * v >= 0 && v * w >= 0 && w * u >= 0 && !line_meets(p, q, a) && !line_meets(p, q, b) &&
        !line_meets(p, q, c)) {
      return true;
    }
  }
  return false;
}

bool pair_crosses(const CollisionMesh *mesh, FacetPair pair) {
  const Facet *const facets[2] = {&mesh->facets.items[pair.first],
                                  &mesh->facets.items[pair.second]};
  Vec3 corners[2][CORNERS];
  for (int k = 0; k < 2 * CORNERS; k++) {
    corners[k / CORNERS][k % CORNERS] =
        vertex_end(&mesh->vertex_paths.items[facets[k / CORNERS]->corners[k % CORNERS]]);
  }
  for (int side = 0; side < 2; side++) {
    for (int t = 0; t < TRIANGLES; t++) {
      const int *at = TRIANGLE_CORNERS[t];
      if (facets[side]->features >> (FIRST_TRIANGLE_BIT + t) & 1 &&
          edges_pierce(corners[!side], facets[!side]->features, corners[side][at[0]],
                       corners[side][at[1]], corners[side][at[2]])) {
        return true;
      }
    }
  }
  return false;
}
