/* Pineda, "A parallel algorithm for polygon rasterization", 1988. */
#include "render/picture/raster.h"

#include <string.h>

/* Twice the area that a sample spans with an edge, and how that changes from sample to sample. */
typedef struct {
  int64_t value, per_column, per_row;
} Edge;

typedef struct {
  int first, last;
} Range;

void raster_clear(Raster *raster) {
  memset(raster->nearness, 0, (size_t)raster->size * raster->size * sizeof *raster->nearness);
}

/* The samples between the least and the greatest of three coordinates. */
static inline Range range_covered(int32_t a, int32_t b, int32_t c, int size) {
  const int32_t low = a < b ? a : b, high = a > b ? a : b;
  const int first = ((c < low ? c : low) + RASTER_ONE - 1) >> RASTER_FRACTION_BITS;
  const int last = (c > high ? c : high) >> RASTER_FRACTION_BITS;
  return (Range){first > 0 ? first : 0, last < size ? last : size - 1};
}

static inline Edge edge_at(const RasterPoint *from, const RasterPoint *to, int column, int row) {
  const int64_t dx = to->x - from->x, dy = to->y - from->y;
  return (Edge){dx * (row * RASTER_ONE - from->y) - dy * (column * RASTER_ONE - from->x),
                -dy * RASTER_ONE, dx * RASTER_ONE};
}

void raster_draw(Raster *raster, const RasterPoint *a, const RasterPoint *b, const RasterPoint *c,
                 uint32_t id) {
  const Range columns = range_covered(a->x, b->x, c->x, raster->size);
  const Range rows = range_covered(a->y, b->y, c->y, raster->size);
  if (((columns.last - columns.first) | (rows.last - rows.first)) < 0) {
    return;
  }
  const int64_t area =
      (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
  if (area == 0) {
    return;
  }
  const RasterPoint *second = area > 0 ? b : c, *third = area > 0 ? c : b;
  Edge u = edge_at(second, third, columns.first, rows.first);
  Edge v = edge_at(third, a, columns.first, rows.first);
  Edge w = edge_at(a, second, columns.first, rows.first);
  const float base = a->nearness, inverse = 1 / fabsf((float)area);
  const float per_v = (second->nearness - base) * inverse;
  const float per_w = (third->nearness - base) * inverse;

  for (int row = rows.first; row <= rows.last; row++) {
    float *nearest = raster->nearness + (size_t)row * raster->size;
    int64_t at_u = u.value, at_v = v.value, at_w = w.value;
    for (int column = columns.first; column <= columns.last; column++) {
      /* Multiplying by the test, with no branch, is much faster on small triangles. */
      const float inside = (float)((at_u | at_v | at_w) >= 0);
      const float nearness = inside * (base + per_v * (float)at_v + per_w * (float)at_w);
      if (raster->ids && nearness > nearest[column]) {
        raster->ids[(size_t)row * raster->size + column] = id;
      }
      nearest[column] = nearness > nearest[column] ? nearness : nearest[column];
      at_u += u.per_column;
      at_v += v.per_column;
      at_w += w.per_column;
    }
    u.value += u.per_row;
    v.value += v.per_row;
    w.value += w.per_row;
  }
}
