#include "model/pattern/pattern.h"

#include <stdlib.h>
#include <string.h>

/* Points that are nearer than this, in metres, are the same. */
static const double ROUNDING = 1e-9;

static PatternRing *pattern_open_ring(Pattern *pattern) {
  return &pattern->rings.items[pattern->rings.count - 1];
}

bool pattern_begin_ring(Pattern *pattern, Flat start) {
  return LIST_ADD(pattern->rings, (PatternRing){0}) &&
         LIST_ADD(pattern_open_ring(pattern)->vertices, (RingVertex){.at = start, .edge = NO_EDGE});
}

bool pattern_draw(Pattern *pattern, RingVertex to) {
  PatternRing *ring = pattern_open_ring(pattern);
  RingVertex *pen = &ring->vertices.items[ring->vertices.count - 1];
  const double length = flat_distance(pen->at, to.at);
  if (length < ROUNDING) {
    return true;
  }
  pen->edge = to.edge;
  pen->line = to.line;
  const RingVertex end = {to.at, pen->along + length, NO_EDGE, to.line};
  return LIST_ADD(ring->vertices, end);
}

/* In m2; positive if it runs anticlockwise. */
static double ring_area(const PatternRing *ring) {
  const RingVertex *vertices = ring->vertices.items;
  double area = 0;
  for (size_t m = 1; m < ring->vertices.count; m++) {
    area += flat_wedge(vertices[0].at, vertices[m - 1].at, vertices[m].at) / 2;
  }
  return area;
}

bool pattern_close_ring(Pattern *pattern, int line) {
  PatternRing *ring = pattern_open_ring(pattern);
  const Flat start = ring->vertices.items[0].at;
  if (!pattern_draw(pattern, (RingVertex){.at = start, .edge = NO_EDGE, .line = line})) {
    return false;
  }
  ring->vertices.items[ring->vertices.count - 1].at = start;
  ring->backward = (ring_area(ring) < 0) == (pattern->rings.count == 1);
  return true;
}

bool pattern_end_line(Pattern *pattern) {
  const bool ok = LIST_ADD(pattern->lines, *pattern_ring(pattern));
  pattern->rings.count -= ok;
  return ok;
}

bool pattern_name(Pattern *pattern, const char *name, int *edge) {
  for (*edge = 0; (size_t)*edge < pattern->names.count; ++*edge) {
    if (strcmp(pattern->names.items[*edge], name) == 0) {
      return true;
    }
  }
  if (!LIST_RESERVE(pattern->names, pattern->names.count + 2)) {
    return false;
  }
  char **last = &pattern->names.items[pattern->names.count++];
  last[0] = strdup(name);
  last[1] = NULL;
  return *last != NULL;
}

static PatternRing *path_at(Pattern *pattern, size_t number) {
  return number < pattern->rings.count ? &pattern->rings.items[number]
                                       : &pattern->lines.items[number - pattern->rings.count];
}

static Flat flat_moved(Flat at, bool mirror, double turn, Flat shift) {
  return flat_add_scaled(flat_turned((Flat){mirror ? -at.x : at.x, at.y}, turn), 1, shift);
}

void pattern_move(Pattern *pattern, bool mirror, double turn, Flat shift) {
  for (size_t r = 0; r < pattern_path_count(pattern); r++) {
    PatternRing *path = path_at(pattern, r);
    path->backward ^= mirror;
    for (size_t m = 0; m < path->vertices.count; m++) {
      path->vertices.items[m].at = flat_moved(path->vertices.items[m].at, mirror, turn, shift);
    }
  }
  for (size_t n = 0; n < pattern->notches.count; n++) {
    pattern->notches.items[n] = flat_moved(pattern->notches.items[n], mirror, turn, shift);
  }
  pattern->grain = (mirror ? M_PI - pattern->grain : pattern->grain) + turn;
}

bool pattern_copy(Pattern *copy, const Pattern *pattern) {
  bool ok = true;
  copy->grain = pattern->grain;
  for (size_t r = 0; ok && r < pattern_path_count(pattern); r++) {
    const PatternRing *path = pattern_path(pattern, r);
    ok = LIST_ADD(copy->rings, (PatternRing){.backward = path->backward});
    for (size_t m = 0; ok && m < path->vertices.count; m++) {
      ok = LIST_ADD(pattern_open_ring(copy)->vertices, path->vertices.items[m]);
    }
    ok = ok && (r < pattern->rings.count || pattern_end_line(copy));
  }
  for (size_t n = 0; ok && n < pattern->notches.count; n++) {
    ok = LIST_ADD(copy->notches, pattern->notches.items[n]);
  }
  for (size_t n = 0; ok && n < pattern->names.count; n++) {
    ok = pattern_name(copy, pattern->names.items[n], &(int){0});
  }
  return ok;
}

void pattern_free(Pattern *pattern) {
  for (size_t r = 0; r < pattern_path_count(pattern); r++) {
    free(path_at(pattern, r)->vertices.items);
  }
  for (size_t n = 0; n < pattern->names.count; n++) {
    free(pattern->names.items[n]);
  }
  free(pattern->rings.items);
  free(pattern->lines.items);
  free(pattern->notches.items);
  free(pattern->names.items);
}

size_t ring_find(const PatternRing *ring, double along) {
  size_t low = 0, high = ring->vertices.count - 1;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *(ring->vertices.items[middle].along <= along ? &low : &high) = middle;
  }
  return low;
}

Flat ring_point(const PatternRing *ring, double along) {
  const RingVertex *vertex = &ring->vertices.items[ring_find(ring, along)];
  return flat_mix(vertex[0].at, vertex[1].at,
                  (along - vertex->along) / (vertex[1].along - vertex->along));
}

bool ring_encloses(const PatternRing *ring, Flat point) {
  bool inside = false;
  for (size_t m = 1; m < ring->vertices.count; m++) {
    const Flat a = ring->vertices.items[m - 1].at, b = ring->vertices.items[m].at;
    inside ^= (a.y > point.y) != (b.y > point.y) && (flat_wedge(a, b, point) > 0) == (b.y > a.y);
  }
  return inside;
}

bool pattern_contains(const Pattern *pattern, Flat point) {
  const double ON_THE_CUT = 1e-4; /* of a ring's length */
  bool inside = false;
  for (const PatternRing *ring = pattern->rings.items; ring <= pattern_ring(pattern); ring++) {
    inside ^= ring_encloses(ring, point);
    for (size_t m = 1; m < ring->vertices.count; m++) {
      const Flat near =
          segment_nearest(ring->vertices.items[m - 1].at, ring->vertices.items[m].at, point);
      if (flat_distance(near, point) < ON_THE_CUT * ring_length(ring)) {
        return true;
      }
    }
  }
  return inside;
}

FlatBox pattern_bounds(const Pattern *pattern) {
  FlatBox box = EMPTY_FLAT_BOX;
  for (size_t m = 0; m < pattern->rings.items->vertices.count; m++) {
    box = flat_box_with(box, pattern->rings.items->vertices.items[m].at);
  }
  return box;
}

void pattern_fit_grid(Pattern *pattern, double size[YARN_COUNT]) {
  const PatternRing *outline = pattern->rings.items;
  FlatBox box = EMPTY_FLAT_BOX;
  for (size_t m = 0; m < outline->vertices.count; m++) {
    box = flat_box_with(box, flat_turned(outline->vertices.items[m].at, -pattern->grain));
  }
  pattern->centre = flat_mix(box.low, box.high, 0.5);
  size[WARP] = box.high.x - box.low.x;
  size[WEFT] = box.high.y - box.low.y;
}
