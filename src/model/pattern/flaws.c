/* Checks that a pattern is a simple polygon with holes. */
#include <stdlib.h>

#include "model/pattern/buckets.h"
#include "model/pattern/pattern.h"

/* Cuts touch within this share of the outline's length. */
static const double TOUCHING = 1e-10;

typedef struct {
  const Mark *mark, *previous; /* each begins a segment */
} Segment;

typedef struct {
  LIST(Segment) segments;
  Buckets buckets;
  double touching; /* m */
} Survey;

static bool end_touches(const Survey *survey, Flat end, const Mark *mark) {
  return flat_distance(end, segment_nearest(mark[0].at, mark[1].at, end)) < survey->touching;
}

/* Every mark begins a segment, so only the starts of the two need be tried for touching. */
static Flaw segments_flaw(const Survey *survey, Segment first, Segment second) {
  const Mark *a = first.mark, *b = second.mark;
  Flaw flaw = {FLAW_CROSSING, {a->line, b->line}, a->at};
  if (first.previous != b && end_touches(survey, a->at, b)) {
    return flaw;
  }
  flaw.place = b->at;
  if (second.previous != a && end_touches(survey, b->at, a)) {
    return flaw;
  }
  const double before = flat_wedge(b[0].at, b[1].at, a[0].at),
               after = flat_wedge(b[0].at, b[1].at, a[1].at);
  const double least = survey->touching * flat_distance(b[0].at, b[1].at);
  if (fmin(fabs(before), fabs(after)) > least &&
      segments_cross(a[0].at, a[1].at, b[0].at, b[1].at)) {
    flaw.place = flat_mix(a[0].at, a[1].at, before / (before - after));
    return flaw;
  }
  return (Flaw){0};
}

static bool survey_begin(Survey *survey, const Pattern *pattern) {
  FlatBox box = EMPTY_FLAT_BOX;
  double length = 0;
  for (const Ring *ring = pattern->rings.items; ring <= pattern_ring(pattern); ring++) {
    const size_t count = ring->marks.count - 1;
    length += ring_length(ring);
    for (size_t m = 0; m < count; m++) {
      const Mark *marks = ring->marks.items;
      box = flat_box_with(box, marks[m].at);
      if (!LIST_ADD(survey->segments, (Segment){&marks[m], &marks[(m + count - 1) % count]})) {
        return false;
      }
    }
  }
  const size_t count = survey->segments.count;
  survey->touching = TOUCHING * ring_length(pattern->rings.items);
  return buckets_init(&survey->buckets, box, length / (double)count, count);
}

static Flaw crossing_find(Survey *survey) {
  Flaw flaw = {0};
  for (size_t s = 0; s < survey->segments.count && flaw.kind == FLAW_NONE; s++) {
    const Segment segment = survey->segments.items[s];
    const FlatBox box = flat_box_around(segment.mark[0].at, segment.mark[1].at, survey->touching);
    if (!buckets_find(&survey->buckets, box) || !buckets_add(&survey->buckets, box, s)) {
      return (Flaw){.kind = FLAW_NO_MEMORY};
    }
    for (size_t f = 0; f < survey->buckets.found.count && flaw.kind == FLAW_NONE; f++) {
      flaw = segments_flaw(survey, survey->segments.items[survey->buckets.found.items[f]], segment);
    }
  }
  return flaw;
}

static Flaw ring_flaw(FlawKind kind, const Ring *ring) {
  const Mark *first = ring->marks.items;
  return (Flaw){kind, {first->line, first->line}, first->at};
}

Flaw pattern_flaw(const Pattern *pattern) {
  const Ring *outline = pattern->rings.items, *last = pattern_ring(pattern);
  for (const Ring *ring = outline; ring <= last; ring++) {
    if (ring->marks.count <= 3) {
      return ring_flaw(FLAW_NO_AREA, ring);
    }
  }
  Survey survey = {0};
  const Flaw flaw =
      survey_begin(&survey, pattern) ? crossing_find(&survey) : (Flaw){.kind = FLAW_NO_MEMORY};
  free(survey.segments.items);
  buckets_free(&survey.buckets);
  for (const Ring *hole = outline + 1; hole <= last && flaw.kind == FLAW_NONE; hole++) {
    for (const Ring *other = outline; other <= last; other++) {
      if (other != hole && ring_encloses(other, hole->marks.items->at) != (other == outline)) {
        return ring_flaw(FLAW_STRAY_HOLE, hole);
      }
    }
  }
  return flaw;
}
