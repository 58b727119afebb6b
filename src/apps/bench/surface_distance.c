#include "apps/bench/error_metrics.h"

#include <stdlib.h>

#include "base/flat.h"

/* In sites. Flat coordinates are floats, so a site on a triangle's edge may seem just outside. */
static const double ON_EDGE = 1e-3;

typedef struct {
  bool covered;
  Vec3 position;
} SiteSample;

/* Finds where a triangle has taken the sites that it covers on the flat piece. */
static void triangle_sample(SiteSample *samples, const Outline *outline, const Sheet *sheet,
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
        samples[(size_t)j * (size_t)columns + (size_t)i] =
            (SiteSample){true, triangle_point(world, second, third)};
      }
    }
  }
}

static void sheet_sample(SiteSample *samples, const Outline *outline, const Sheet *sheet) {
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    triangle_sample(samples, outline, sheet, &sheet->triangles[t]);
  }
}

bool surfaces_distance(double *distance, const Surface *a, const Surface *b, const Cloth *cloths,
                       Error *error) {
  double squares = 0, area = 0;
  for (size_t s = 0; s < a->sheet_count; s++) {
    const Outline *outline = &cloths[s].outline;
    const size_t sites = (size_t)outline->particles[WARP] * (size_t)outline->particles[WEFT];
    const double cell = outline_spacing(outline, WARP) * outline_spacing(outline, WEFT);
    SiteSample *on_a = calloc(2 * sites, sizeof *on_a);
    if (!on_a) {
      return error_memory(error);
    }
    SiteSample *on_b = on_a + sites;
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
