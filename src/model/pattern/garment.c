#include "model/pattern/garment.h"

#include <stdlib.h>

#include "base/diagnostics.h"
#include "model/pattern/uv_atlas.h"

/* An island's totals, and then how its texture coordinates become metres. */
typedef struct {
  double area, uv_area, facing;
  Flat scale;
  double outline_area;
  uint32_t outline; /* a half-edge of the border that encloses the most area */
} IslandMetrics;

typedef struct {
  UvAtlas atlas;
  Garment *garment;
  double scale;
  IslandMetrics *metrics;       /* [islands] */
  RingSpan *spans;              /* [edges]: of those on a border, once drawn */
  bool *walked;                 /* [edges] */
  LIST(uint32_t) starts, drawn; /* a half-edge of each border; all their half-edges, in order */
} Unfolding;

static void islands_measure(Unfolding *unfolding) {
  const UvAtlas *atlas = &unfolding->atlas;
  for (const HalfEdge *edge = atlas->edges; edge < atlas->edges + atlas->count; edge += 3) {
    IslandMetrics *metric = &unfolding->metrics[edge->island];
    const double uv_area = flat_wedge(edge[0].uv, edge[1].uv, edge[2].uv);
    metric->area += vec_length(
        vec_cross(vec_sub(edge[1].point, edge->point), vec_sub(edge[2].point, edge->point)));
    metric->uv_area += uv_area;
    metric->facing += edge->flipped ? -uv_area : uv_area;
    const double scale = unfolding->scale * sqrt(metric->area / metric->uv_area);
    metric->scale = (Flat){copysign(scale, metric->facing), scale};
  }
}

static Flat half_edge_flat(const Unfolding *unfolding, uint32_t number) {
  const HalfEdge *edge = &unfolding->atlas.edges[number];
  const Flat scale = unfolding->metrics[edge->island].scale;
  return (Flat){scale.x * edge->uv.x, scale.y * edge->uv.y};
}

static bool triangle_add(Unfolding *unfolding, uint32_t first) {
  const HalfEdge *edges = &unfolding->atlas.edges[first];
  Island *island = &unfolding->garment->islands.items[edges->island];
  PlacedTriangle triangle;
  for (uint32_t k = 0; k < 3; k++) {
    triangle.flat[k] = half_edge_flat(unfolding, first + k);
    triangle.placed[k] = vec_scale(edges[k].point, unfolding->scale);
  }
  const double share =
      flat_wedge(edges[0].uv, edges[1].uv, edges[2].uv) / unfolding->metrics[edges->island].uv_area;
  for (uint32_t k = 0; k < 3; k++) {
    const double stretch =
        vec_length(vec_sub(triangle.placed[half_edge_next(k)], triangle.placed[k])) /
        flat_distance(triangle.flat[k], triangle.flat[half_edge_next(k)]);
    island->distortion = hypot(island->distortion, sqrt(share / 3) * (stretch - 1));
  }
  island->line = island->arrangement.triangles.count == 0 ? edges->line : island->line;
  return LIST_ADD(island->arrangement.triangles, triangle);
}

static uint32_t border_next(const UvAtlas *atlas, uint32_t edge) {
  edge = half_edge_next(edge);
  while (atlas->edges[edge].joined) {
    edge = half_edge_next(atlas->edges[edge].twin);
  }
  return edge;
}

/* A border will start at its sharpest corner, which is likely to end a seam anyway. */
static bool border_measure(Unfolding *unfolding, uint32_t first) {
  const HalfEdge *edges = unfolding->atlas.edges;
  double area = 0, sharpest = 0;
  uint32_t start = first;
  for (uint32_t s = first; !unfolding->walked[s];) {
    const uint32_t next = border_next(&unfolding->atlas, s);
    const Flat a = edges[s].uv, b = edges[next].uv, c = edges[half_edge_next(next)].uv;
    const double turn = fabs(flat_angle(flat_sub(b, a), flat_sub(c, b)));
    start = turn > sharpest ? next : start;
    sharpest = fmax(sharpest, turn);
    area += flat_wedge(edges[first].uv, a, b);
    unfolding->walked[s] = true;
    s = next;
  }
  IslandMetrics *metric = &unfolding->metrics[edges[first].island];
  if (metric->outline_area == 0 || area > metric->outline_area) {
    metric->outline_area = area;
    metric->outline = start;
  }
  return LIST_ADD(unfolding->starts, start);
}

static bool border_draw(Unfolding *unfolding, uint32_t start) {
  const HalfEdge *edges = unfolding->atlas.edges;
  Pattern *pattern = &unfolding->garment->islands.items[edges[start].island].pattern;
  bool ok = pattern_begin_ring(pattern, half_edge_flat(unfolding, start));
  for (uint32_t s = start; ok;) {
    const double from = pattern_pen(pattern)->along;
    ok = LIST_ADD(unfolding->drawn, s) &&
         pattern_draw(pattern, (RingVertex){half_edge_flat(unfolding, half_edge_next(s)), 0,
                                            NO_EDGE, edges[s].line});
    unfolding->spans[s] =
        (RingSpan){edges[s].island, pattern->rings.count - 1, from, pattern_pen(pattern)->along};
    if ((s = border_next(&unfolding->atlas, s)) == start) {
      break;
    }
  }
  return ok && pattern_close_ring(pattern, edges[start].line);
}

static bool span_continues(const RingSpan *span, const RingSpan *next) {
  return span->piece == next->piece && span->ring == next->ring && span->to == next->from &&
         (span->from < span->to) == (next->from < next->to);
}

/* Each pair of twins is sewn once, and extends the last seam if it can. */
static bool half_edge_sew(Unfolding *unfolding, uint32_t number) {
  const HalfEdge *edges = unfolding->atlas.edges, *edge = &edges[number];
  unfolding->walked[number] = false;
  if (edge->twin == NO_HALF_EDGE || !unfolding->walked[edge->twin]) {
    return true;
  }
  Seam seam = {.sides = {unfolding->spans[number], unfolding->spans[edge->twin]}};
  if (!vec_equals(edge->point, edges[edge->twin].point)) {
    seam.sides[1].from = unfolding->spans[edge->twin].to;
    seam.sides[1].to = unfolding->spans[edge->twin].from;
  }
  Seams *seams = &unfolding->garment->seams;
  if (seams->count > 0) {
    RingSpan *last = seams->items[seams->count - 1].sides;
    if (span_continues(&last[0], &seam.sides[0]) && span_continues(&last[1], &seam.sides[1])) {
      last[0].to = seam.sides[0].to;
      last[1].to = seam.sides[1].to;
      return true;
    }
  }
  return span_length(&seam.sides[0]) == 0 || span_length(&seam.sides[1]) == 0 ||
         LIST_ADD(*seams, seam);
}

static bool islands_unfold(Unfolding *unfolding) {
  const UvAtlas *atlas = &unfolding->atlas;
  bool ok = true;
  islands_measure(unfolding);
  for (uint32_t s = 0; ok && s < atlas->count; s++) {
    ok = (s % 3 != 0 || triangle_add(unfolding, s)) &&
         (atlas->edges[s].joined || unfolding->walked[s] || border_measure(unfolding, s));
  }
  for (size_t island = 0; ok && island < atlas->island_count; island++) {
    ok = border_draw(unfolding, unfolding->metrics[island].outline);
  }
  for (size_t k = 0; ok && k < unfolding->starts.count; k++) {
    const uint32_t start = unfolding->starts.items[k];
    ok = start == unfolding->metrics[atlas->edges[start].island].outline ||
         border_draw(unfolding, start);
  }
  for (size_t k = 0; ok && k < unfolding->drawn.count; k++) {
    ok = half_edge_sew(unfolding, unfolding->drawn.items[k]);
  }
  return ok;
}

bool garment_unfold(Garment *garment, const Polygons *polygons, double scale, size_t most_islands,
                    const char *path, Error *error) {
  *garment = (Garment){0};
  Unfolding unfolding = {.garment = garment, .scale = scale};
  const UvAtlas *atlas = &unfolding.atlas;
  bool ok = atlas_make(&unfolding.atlas, polygons, path, error) &&
            (atlas->island_count <= most_islands ||
             error_input(error, NULL,
                         "%s: its texture coordinates fall into %zu islands, and a scene has room "
                         "for %zu more cloths; unwrap it by pattern piece",
                         origin_at(path, 0).text, atlas->island_count, most_islands));
  if (ok) {
    unfolding.metrics = calloc(atlas->island_count, sizeof *unfolding.metrics);
    unfolding.spans = calloc(atlas->count, sizeof *unfolding.spans);
    unfolding.walked = calloc(atlas->count, sizeof *unfolding.walked);
    ok = unfolding.metrics && unfolding.spans && unfolding.walked;
    while (ok && garment->islands.count < atlas->island_count) {
      ok = LIST_ADD(garment->islands, (Island){0});
    }
    ok = (ok && islands_unfold(&unfolding)) || error_memory(error);
  }
  free(unfolding.atlas.edges);
  free(unfolding.metrics);
  free(unfolding.spans);
  free(unfolding.walked);
  free(unfolding.starts.items);
  free(unfolding.drawn.items);
  return ok;
}

void garment_free(Garment *garment) {
  for (size_t k = 0; k < garment->islands.count; k++) {
    pattern_free(&garment->islands.items[k].pattern);
    arrangement_free(&garment->islands.items[k].arrangement);
  }
  free(garment->islands.items);
  free(garment->seams.items);
}
