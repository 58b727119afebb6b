/* A depth buffer: which triangle is nearest at each point of a square grid. */
#ifndef DRAPE_RENDER_PICTURE_RASTER_H
#define DRAPE_RENDER_PICTURE_RASTER_H

#include <stdint.h>

#include "base/vec.h"

/* Samples lie at whole x and y. */
typedef struct {
  int size;
  float *nearness; /* [size][size]: larger is nearer; 0 where nothing was drawn */
  uint32_t *ids;   /* [size][size], where nearness is above 0; or NULL if not wanted */
} Raster;

/* Vertices snap to this grid, on which the tests for inside are exact: triangles that share an edge
 * leave no gap. */
enum { RASTER_FRACTION_BITS = 8, RASTER_ONE = 1 << RASTER_FRACTION_BITS };

typedef struct {
  int32_t x, y; /* in samples / RASTER_ONE */
  float nearness;
} RasterPoint;

/* Points must lie within this many samples of the origin. */
enum { RASTER_REACH = 1 << 21 };

static inline RasterPoint raster_point(Vec3 p) {
  return (RasterPoint){(int32_t)(p.x * RASTER_ONE), (int32_t)(p.y * RASTER_ONE), (float)p.z};
}

void raster_clear(Raster *raster);
/* Draws either side of a triangle. */
void raster_draw(Raster *raster, const RasterPoint *a, const RasterPoint *b, const RasterPoint *c,
                 uint32_t id);

#endif
