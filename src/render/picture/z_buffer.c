/* Pineda, "A parallel algorithm for polygon rasterization", 1988. */
#include "render/picture/z_buffer.h"

#include <math.h>
#include <string.h>

/* Twice the area that a sample spans with an edge, and how that changes from sample to sample. */
typedef struct {
  int64_t value, per_column, per_row;
} EdgeFunction;

typedef struct {
  int first, last;
} SampleRange;

void z_buffer_clear(ZBuffer *buffer) {
  memset(buffer->depth, 0, (size_t)buffer->size * buffer->size * sizeof *buffer->depth);
}

/* The samples between the least and the greatest of three coordinates. */
static inline SampleRange range_covered(int32_t a, int32_t b, int32_t c, int size) {
  const int32_t low = a < b ? a : b, high = a > b ? a : b;
  const int first = ((c < low ? c : low) + RASTER_ONE - 1) >> RASTER_FRACTION_BITS;
  const int last = (c > high ? c : high) >> RASTER_FRACTION_BITS;
  return (SampleRange){first > 0 ? first : 0, last < size ? last : size - 1};
}

static inline EdgeFunction edge_at(const RasterPoint *from, const RasterPoint *to, int column,
                                   int row) {
  const int64_t dx = to->x - from->x, dy = to->y - from->y;
  return (EdgeFunction){dx * (row * RASTER_ONE - from->y) - dy * (column * RASTER_ONE - from->x),
                        -dy * RASTER_ONE, dx * RASTER_ONE};
}

void z_buffer_draw(ZBuffer *buffer, const RasterPoint *a, const RasterPoint *b,
                   const RasterPoint *c, uint32_t id) {
  const SampleRange columns = range_covered(a->x, b->x, c->x, buffer->size);
  const SampleRange rows = range_covered(a->y, b->y, c->y, buffer->size);
  if (((columns.last - columns.first) | (rows.last - rows.first)) < 0) {
    return;
  }
  const int64_t area =
      (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
  if (area == 0) {
    return;
  }
  const RasterPoint *second = area > 0 ? b : c, *third = area > 0 ? c : b;
  EdgeFunction u = edge_at(second, third, columns.first, rows.first);
  EdgeFunction v = edge_at(third, a, columns.first, rows.first);
  EdgeFunction w = edge_at(a, second, columns.first, rows.first);
  const float base = a->depth, inverse = 1 / fabsf((float)area);
  const float per_v = (second->depth - base) * inverse;
  const float per_w = (third->depth - base) * inverse;

  for (int row = rows.first; row <= rows.last; row++) {
    float *nearest = buffer->depth + (size_t)row * buffer->size;
    int64_t at_u = u.value, at_v = v.value, at_w = w.value;
    for (int column = columns.first; column <= columns.last; column++) {
      /* Multiplying by the test, with no branch, is much faster on small triangles. */
      const float inside = (float)((at_u | at_v | at_w) >= 0);
      const float depth = inside * (base + per_v * (float)at_v + per_w * (float)at_w);
      if (buffer->ids && depth > nearest[column]) {
        buffer->ids[(size_t)row * buffer->size + column] = id;
      }
      nearest[column] = depth > nearest[column] ? depth : nearest[column];
      at_u += u.per_column;
      at_v += v.per_column;
      at_w += w.per_column;
    }
    u.value += u.per_row;
    v.value += v.per_row;
    w.value += w.per_row;
  }
}
