#include "model/pattern/advancing_front.h"

#include <stdlib.h>

/* Points are collinear if twice their triangle's area is less than this fraction of a cell. */
static const double IN_LINE = 1e-7;

static Flat point_of(const AdvancingFront *front, uint32_t number) {
  return front->trimming->trim->points.items[number].at;
}

bool front_begin(AdvancingFront *front, Trimming *trimming, double reach) {
  enum { BUCKETS_TO_A_POINT = 16 };
  const size_t count = trimming->trim->points.count;
  *front = (AdvancingFront){.trimming = trimming, .reach = reach};
  const FlatBox box = trimming_box(trimming);
  bool ok = buckets_init(&front->near_points, box, reach / 2, BUCKETS_TO_A_POINT * count) &&
            buckets_init(&front->near_edges, box, reach / 2, BUCKETS_TO_A_POINT * count);
  for (uint32_t p = 0; ok && p < count; p++) {
    ok = buckets_add(&front->near_points, (FlatBox){point_of(front, p), point_of(front, p)}, p);
  }
  return ok;
}

bool front_add(AdvancingFront *front, uint32_t from, uint32_t to) {
  return buckets_add(&front->near_edges,
                     flat_box_around(point_of(front, from), point_of(front, to), 0),
                     front->edges.count) &&
         LIST_ADD(front->edges, (FrontEdge){from, to, false});
}

static double wedge_of(const AdvancingFront *front, Flat a, Flat b, Flat c) {
  const double wedge = flat_wedge(a, b, c);
  const Flat spacing = front->trimming->spacing;
  return fabs(wedge) < IN_LINE * spacing.x * spacing.y ? 0 : wedge;
}

static bool crosses_front(const AdvancingFront *front, Flat a, Flat b) {
  for (size_t f = 0; f < front->near_edges.found.count; f++) {
    const FrontEdge *edge = &front->edges.items[front->near_edges.found.items[f]];
    const Flat c = point_of(front, edge->from), d = point_of(front, edge->to);
    if (!edge->filled && wedge_of(front, a, b, c) * wedge_of(front, a, b, d) < 0 &&
        wedge_of(front, c, d, a) * wedge_of(front, c, d, b) < 0) {
      return true;
    }
  }
  return false;
}

static bool triangle_is_free(const AdvancingFront *front, FrontEdge edge, uint32_t corner) {
  const Flat a = point_of(front, edge.from), b = point_of(front, edge.to),
             c = point_of(front, corner);
  for (size_t f = 0; f < front->near_points.found.count; f++) {
    const uint32_t other = front->near_points.found.items[f];
    const Flat p = point_of(front, other);
    if (other != edge.from && other != edge.to && other != corner &&
        wedge_of(front, a, b, p) >= 0 && wedge_of(front, b, c, p) >= 0 &&
        wedge_of(front, c, a, p) >= 0) {
      return false;
    }
  }
  return !crosses_front(front, b, c) && !crosses_front(front, c, a);
}

static bool corner_find(const AdvancingFront *front, FrontEdge edge, uint32_t *corner) {
  const Flat a = point_of(front, edge.from), b = point_of(front, edge.to);
  double least = INFINITY; /* cotangent */
  for (size_t f = 0; f < front->near_points.found.count; f++) {
    const uint32_t candidate = front->near_points.found.items[f];
    const Flat c = point_of(front, candidate);
    const double wedge = wedge_of(front, a, b, c);
    const double cotangent =
        wedge > 0 ? flat_dot(flat_sub(a, c), flat_sub(b, c)) / wedge : INFINITY;
    if (cotangent < least && flat_distance(c, segment_nearest(a, b, c)) < front->reach &&
        triangle_is_free(front, edge, candidate)) {
      least = cotangent;
      *corner = candidate;
    }
  }
  return isfinite(least);
}

/* A new triangle's side closes an edge of the front, or becomes one. */
static bool side_join(AdvancingFront *front, uint32_t from, uint32_t to) {
  for (size_t f = 0; f < front->near_edges.found.count; f++) {
    FrontEdge *edge = &front->edges.items[front->near_edges.found.items[f]];
    if (edge->from == from && edge->to == to && !edge->filled) {
      return edge->filled = true;
    }
  }
  return front_add(front, to, from);
}

TrimResult front_fill(AdvancingFront *front) {
  Trim *trim = front->trimming->trim;
  for (size_t e = 0; e < front->edges.count; e++) {
    const FrontEdge edge = front->edges.items[e];
    if (edge.filled) {
      continue;
    }
    const FlatBox near =
        flat_box_around(point_of(front, edge.from), point_of(front, edge.to), front->reach);
    uint32_t corner = 0;
    if (!buckets_find(&front->near_points, near) || !buckets_find(&front->near_edges, near)) {
      return TRIM_NO_MEMORY;
    }
    /* A region has fewer than three triangles to a point, unless its borders cross. */
    if (!corner_find(front, edge, &corner) || trim->triangles.count > 3 * trim->points.count) {
      front->trimming->failed_at = point_of(front, edge.from);
      return TRIM_TOO_COARSE;
    }
    front->edges.items[e].filled = true;
    if (!LIST_ADD(trim->triangles, (Triangle){{edge.from, edge.to, corner}}) ||
        !side_join(front, edge.to, corner) || !side_join(front, corner, edge.from)) {
      return TRIM_NO_MEMORY;
    }
  }
  return TRIM_DONE;
}

void front_free(AdvancingFront *front) {
  free(front->edges.items);
  buckets_free(&front->near_points);
  buckets_free(&front->near_edges);
}
