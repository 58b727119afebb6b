#include "apps/bench/quality.h"

#include <stdlib.h>

#include "apps/bench/sounding.h"
#include "base/flat.h"

/* In sites. Flat coordinates are floats, so a site on a triangle's edge may seem just outside. */
static const double ON_EDGE = 1e-3;

typedef struct {
  bool covered;
  Vec3 position;
} Spot;

static Vec3 triangle_point(const Vec3 corners[3], double second, double third) {
  return vec_add_scaled(vec_mix(corners[0], corners[1], second), third,
                        vec_sub(corners[2], corners[0]));
}

/* Finds where a triangle has taken the sites that it covers on the flat piece. */
static void triangle_sample(Spot *spots, const Outline *outline, const Sheet *sheet,
                            const Triangle *triangle) {
  const int columns = outline->particles[WARP], rows = outline->particles[WEFT];
  Flat flat[3], low = {columns, rows}, high = {0, 0};
  Vec3 world[3];
  for (int k = 0; k < 3; k++) {
    const Vertex *vertex = &sheet->vertices[triangle->corner[k]];
    world[k] = vertex->position;
    flat[k] = (Flat){vertex->flat[WARP] / outline_spacing(outline, WARP),
                     vertex->flat[WEFT] / outline_spacing(outline, WEFT)};
    low = (Flat){fmin(low.x, flat[k].x - ON_EDGE), fmin(low.y, flat[k].y - ON_EDGE)};
    high = (Flat){fmax(high.x, flat[k].x + ON_EDGE), fmax(high.y, flat[k].y + ON_EDGE)};
  }
  const double area = flat_wedge(flat[0], flat[1], flat[2]);
  for (int j = (int)ceil(low.y); j <= high.y && j < rows; j++) {
    for (int i = (int)ceil(low.x); i <= high.x && i < columns; i++) {
      const Flat site = {i, j};
      const double second = flat_wedge(flat[0], site, flat[2]) / area;
      const double third = flat_wedge(flat[0], flat[1], site) / area;
      if (second >= -ON_EDGE && third >= -ON_EDGE && second + third <= 1 + ON_EDGE) {
        spots[(size_t)j * (size_t)columns + (size_t)i] =
            (Spot){true, triangle_point(world, second, third)};
      }
    }
  }
}

static void sheet_sample(Spot *spots, const Outline *outline, const Sheet *sheet) {
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    triangle_sample(spots, outline, sheet, &sheet->triangles[t]);
  }
}

bool surfaces_distance(double *distance, const Surface *a, const Surface *b, const Cloth *cloths,
                       Error *error) {
  double squares = 0, area = 0;
  for (size_t s = 0; s < a->sheet_count; s++) {
    const Outline *outline = &cloths[s].outline;
    const size_t sites = (size_t)outline->particles[WARP] * (size_t)outline->particles[WEFT];
    const double cell = outline_spacing(outline, WARP) * outline_spacing(outline, WEFT);
    Spot *on_a = calloc(2 * sites, sizeof *on_a);
    if (!on_a) {
      return error_memory(error);
    }
    Spot *on_b = on_a + sites;
    sheet_sample(on_a, outline, &a->sheets[s]);
    sheet_sample(on_b, outline, &b->sheets[s]);
    for (size_t site = 0; site < sites; site++) {
      if (on_a[site].covered && on_b[site].covered) {
        const Vec3 gap = vec_sub(on_a[site].position, on_b[site].position);
        squares += cell * vec_dot(gap, gap);
        area += cell;
      }
    }
    free(on_a);
  }
  *distance = sqrt(squares / area);
  return true;
}

/* The signed distance from a solid, given how far a point is beyond each pair of its faces. */
static double faces_distance(Vec3 beyond) {
  const Vec3 outside = {fmax(beyond.x, 0), fmax(beyond.y, 0), fmax(beyond.z, 0)};
  return vec_length(outside) + fmin(fmax(beyond.x, fmax(beyond.y, beyond.z)), 0);
}

/* Negative inside. The point is in the obstacle's own frame. */
static double obstacle_distance(const Obstacle *obstacle, const Sounding *mesh, Vec3 point) {
  const Vec3 folded = {fabs(point.x), fabs(point.y), fabs(point.z)};
  const double past_end = folded.z - obstacle->length / 2;
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    return vec_length(point) - obstacle->radius;
  case SHAPE_BOX:
    return faces_distance(vec_add_scaled(folded, -0.5, obstacle->size));
  case SHAPE_CYLINDER:
    return faces_distance((Vec3){hypot(point.x, point.y) - obstacle->radius, -INFINITY, past_end});
  case SHAPE_CAPSULE:
    return vec_length((Vec3){point.x, point.y, fmax(past_end, 0)}) - obstacle->radius;
  case SHAPE_MESH:
    return sounding_distance(mesh, point);
  case SHAPE_PLANE:
    break;
  }
  return point.z;
}

/* The least distance of a triangle's samples from an obstacle, if that is under `nearest`. */
static double triangle_approach(const Vec3 corners[3], const Obstacle *obstacle,
                                const Sounding *mesh, double spacing, double nearest) {
  double longest = 0;
  for (int k = 0; k < 3; k++) {
    longest = fmax(longest, vec_length(vec_sub(corners[k], corners[(k + 1) % 3])));
  }
  if (obstacle_distance(obstacle, mesh, corners[0]) - longest >= nearest) {
    return nearest;
  }
  const int parts = (int)(longest / spacing) + 1;
  for (int i = 0; i <= parts; i++) {
    for (int j = 0; i + j <= parts; j++) {
      const Vec3 sample = triangle_point(corners, (double)i / parts, (double)j / parts);
      nearest = fmin(nearest, obstacle_distance(obstacle, mesh, sample));
    }
  }
  return nearest;
}

static double sheet_penetration(const Sheet *sheet, const Obstacle *obstacle, double time,
                                double spacing) {
  const Pose pose = motion_pose(&obstacle->motion, &obstacle->pose, time);
  Sounding mesh;
  sounding_prepare(&mesh, &obstacle->mesh, time);
  double nearest = sheet->thickness / 2;
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    Vec3 corners[3];
    for (int k = 0; k < 3; k++) {
      corners[k] = pose_to_local(&pose, sheet->vertices[sheet->triangles[t].corner[k]].position);
    }
    nearest = triangle_approach(corners, obstacle, &mesh, spacing, nearest);
  }
  return sheet->thickness / 2 - nearest;
}

double surface_penetration(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                           double spacing) {
  double deepest = 0;
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t o = 0; o < obstacle_count; o++) {
      deepest = fmax(deepest,
                     sheet_penetration(&surface->sheets[s], &obstacles[o], surface->time, spacing));
    }
  }
  return deepest;
}
