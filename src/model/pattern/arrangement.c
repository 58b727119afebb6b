#include "model/pattern/arrangement.h"

#include <stdlib.h>

static const double OVERHANG = 2; /* cells by which particles may lie beyond the triangles */

Vec3 arrangement_wrap(const Arrangement *arrangement, Flat at) {
  const Wrap wrap = arrangement->wrap;
  if (wrap.radius == 0) {
    return (Vec3){at.x, at.y, 0};
  }
  double radius = wrap.radius, angle = at.x / wrap.radius, height = at.y;
  if (wrap.apex != 0) {
    const double slant = flat_distance(at, (Flat){0, wrap.apex}), up = copysign(1, wrap.apex);
    const double sine = wrap.radius / fabs(wrap.apex);
    radius = slant * sine;
    angle = atan2(at.x, up * (wrap.apex - at.y)) / sine;
    height = (wrap.apex - up * slant) * sqrt(1 - sine * sine);
  }
  return (Vec3){radius * sin(angle), height, radius * cos(angle)};
}

/* Each particle is placed barycentrically in the nearest triangle, extrapolating if need be. */
static void triangle_sample(Arrangement *arrangement, const Outline *outline,
                            const PlacedTriangle *triangle, const Flat corners[3],
                            double *distances) {
  const FlatBox box = flat_box_with(flat_box_around(corners[0], corners[1], 0), corners[2]);
  const double whole = flat_wedge(corners[0], corners[1], corners[2]);
  const int *particles = outline->particles;
  for (int j = (int)fmax(box.low.y - OVERHANG, 0);
       j <= box.high.y + OVERHANG && j < particles[WEFT]; j++) {
    for (int i = (int)fmax(box.low.x - OVERHANG, 0);
         i <= box.high.x + OVERHANG && i < particles[WARP]; i++) {
      const Flat at = {i, j};
      Vec3 place = {0};
      double distance = INFINITY;
      bool inside = true;
      for (int k = 0; k < 3; k++) {
        const Flat a = corners[(k + 1) % 3], b = corners[(k + 2) % 3];
        const double share = flat_wedge(a, b, at) / whole;
        place = vec_add_scaled(place, share, triangle->placed[k]);
        distance = fmin(distance, flat_distance(at, segment_nearest(a, b, at)));
        inside &= share >= 0;
      }
      const size_t site = outline_site(outline, (Site){i, j});
      if (inside || distance < distances[site]) {
        distances[site] = inside ? 0 : distance;
        arrangement->places[site] = place;
      }
    }
  }
}

bool arrangement_sample(Arrangement *arrangement, const Pattern *pattern, const Outline *outline) {
  if (arrangement->triangles.count == 0) {
    return true;
  }
  const size_t sites = (size_t)outline->particles[WARP] * (size_t)outline->particles[WEFT];
  double *distances = malloc(sites * sizeof *distances);
  const bool ok = distances && (arrangement->places = calloc(sites, sizeof *arrangement->places));
  for (size_t site = 0; ok && site < sites; site++) {
    distances[site] = INFINITY;
  }
  for (size_t p = 0; ok && p < arrangement->triangles.count; p++) {
    const PlacedTriangle *triangle = &arrangement->triangles.items[p];
    Flat corners[3];
    for (int k = 0; k < 3; k++) {
      corners[k] = outline_within(outline, (Site){0},
                                  pattern_to_corner(pattern, outline, triangle->flat[k]));
    }
    triangle_sample(arrangement, outline, triangle, corners, distances);
  }
  free(distances);
  return ok;
}

Vec3 arrangement_site(const Arrangement *arrangement, const Pattern *pattern,
                      const Outline *outline, Site site) {
  if (arrangement->places) {
    const bool on_grid = site.i < outline->particles[WARP] && site.j < outline->particles[WEFT];
    return on_grid ? arrangement->places[outline_site(outline, site)] : (Vec3){0};
  }
  const Flat flat = {outline_flat(outline, WARP, site.i), outline_flat(outline, WEFT, site.j)};
  return arrangement_wrap(arrangement, pattern_from_grid(pattern, flat));
}

void arrangement_free(Arrangement *arrangement) {
  free(arrangement->triangles.items);
  free(arrangement->places);
}
