/* Checks that a pattern is a simple polygon with holes. */
#include <stdlib.h>

#include "model/pattern/bucket_grid.h"
#include "model/pattern/pattern.h"

/* Segments touch if they are nearer than this fraction of the outline's length. */
static const double TOUCHING = 1e-10;

typedef struct {
  const RingVertex *vertex, *previous; /* each begins a segment */
} RingSegment;

typedef struct {
  LIST(RingSegment) segments;
  BucketGrid buckets;
  double touching; /* m */
} CrossingSearch;

static bool end_touches(const CrossingSearch *search, Flat end, const RingVertex *vertex) {
  return flat_distance(end, segment_nearest(vertex[0].at, vertex[1].at, end)) < search->touching;
}

/* Every vertex starts a segment, so only the two starts need be tested for touching. */
static PatternFlaw segments_flaw(const CrossingSearch *search, RingSegment first,
                                 RingSegment second) {
  const RingVertex *a = first.vertex, *b = second.vertex;
  PatternFlaw flaw = {FLAW_CROSSING, {a->line, b->line}, a->at};
  if (first.previous != b && end_touches(search, a->at, b)) {
    return flaw;
  }
  flaw.place = b->at;
  if (second.previous != a && end_touches(search, b->at, a)) {
    return flaw;
  }
  const double before = flat_wedge(b[0].at, b[1].at, a[0].at),
               after = flat_wedge(b[0].at, b[1].at, a[1].at);
  const double least = search->touching * flat_distance(b[0].at, b[1].at);
  if (fmin(fabs(before), fabs(after)) > least &&
      segments_cross(a[0].at, a[1].at, b[0].at, b[1].at)) {
    flaw.place = flat_mix(a[0].at, a[1].at, before / (before - after));
    return flaw;
  }
  return (PatternFlaw){0};
}

static bool search_begin(CrossingSearch *search, const Pattern *pattern) {
  FlatBox box = EMPTY_FLAT_BOX;
  double length = 0;
  for (const PatternRing *ring = pattern->rings.items; ring <= pattern_ring(pattern); ring++) {
    const size_t count = ring->vertices.count - 1;
    length += ring_length(ring);
    for (size_t m = 0; m < count; m++) {
      const RingVertex *vertices = ring->vertices.items;
      box = flat_box_with(box, vertices[m].at);
      if (!LIST_ADD(search->segments,
                    (RingSegment){&vertices[m], &vertices[(m + count - 1) % count]})) {
        return false;
      }
    }
  }
  const size_t count = search->segments.count;
  search->touching = TOUCHING * ring_length(pattern->rings.items);
  return buckets_init(&search->buckets, box, length / (double)count, count);
}

static PatternFlaw crossing_find(CrossingSearch *search) {
  PatternFlaw flaw = {0};
  for (size_t s = 0; s < search->segments.count && flaw.kind == FLAW_NONE; s++) {
    const RingSegment segment = search->segments.items[s];
    const FlatBox box =
        flat_box_around(segment.vertex[0].at, segment.vertex[1].at, search->touching);
    if (!buckets_find(&search->buckets, box) || !buckets_add(&search->buckets, box, s)) {
      return (PatternFlaw){.kind = FLAW_NO_MEMORY};
    }
    for (size_t f = 0; f < search->buckets.found.count && flaw.kind == FLAW_NONE; f++) {
      flaw = segments_flaw(search, search->segments.items[search->buckets.found.items[f]], segment);
    }
  }
  return flaw;
}

static PatternFlaw ring_flaw(FlawKind kind, const PatternRing *ring) {
  const RingVertex *first = ring->vertices.items;
  return (PatternFlaw){kind, {first->line, first->line}, first->at};
}

PatternFlaw pattern_flaw(const Pattern *pattern) {
  const PatternRing *outline = pattern->rings.items, *last = pattern_ring(pattern);
  for (const PatternRing *ring = outline; ring <= last; ring++) {
    if (ring->vertices.count <= 3) {
      return ring_flaw(FLAW_NO_AREA, ring);
    }
  }
  CrossingSearch search = {0};
  const PatternFlaw flaw = search_begin(&search, pattern) ? crossing_find(&search)
                                                          : (PatternFlaw){.kind = FLAW_NO_MEMORY};
  free(search.segments.items);
  buckets_free(&search.buckets);
  for (const PatternRing *hole = outline + 1; hole <= last && flaw.kind == FLAW_NONE; hole++) {
    for (const PatternRing *other = outline; other <= last; other++) {
      if (other != hole && ring_encloses(other, hole->vertices.items->at) != (other == outline)) {
        return ring_flaw(FLAW_STRAY_HOLE, hole);
      }
    }
  }
  return flaw;
}
