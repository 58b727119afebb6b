/* A z-buffer: which triangle is nearest at each point of a square grid. */
#pragma once

#include <stdint.h>

/* Samples lie at whole x and y. */
typedef struct {
  int size;
  float *depth;  /* [size][size]: reversed, so larger is nearer; 0 where nothing was drawn */
  uint32_t *ids; /* [size][size], where the depth is above 0; or NULL if not wanted */
} ZBuffer;

/* Vertices snap to this fixed-point grid, on which the tests for inside are exact: triangles that
 * share an edge leave no gap. */
enum { RASTER_FRACTION_BITS = 8, RASTER_ONE = 1 << RASTER_FRACTION_BITS };

typedef struct {
  int32_t x, y; /* in samples / RASTER_ONE */
  float depth;
} RasterPoint;

/* Points must lie within this many samples of the origin. */
enum { RASTER_LIMIT = 1 << 21 };

void z_buffer_clear(ZBuffer *buffer);
/* Draws either side of a triangle. */
void z_buffer_draw(ZBuffer *buffer, const RasterPoint *a, const RasterPoint *b,
                   const RasterPoint *c, uint32_t id);
