#include "model/pattern/rim_sampling.h"

#include <stdlib.h>

#include "base/scalar.h"

/* A cut gets a point wherever it has turned this much, in radians, since the last. */
static const double CORNER = 0.45;
/* In cells: the least distance between points, and the distance within which two corners merge;
 * which is more in a drafted piece. */
static const double LEAST_APART = 0.4, SAME_CORNER = 0.05, SAME_DRAFTED_CORNER = 0.3;
/* A side that is this much longer than the other gets two cells to a stitch, and room to pucker. */
static const double GATHERED = 1.02;

typedef LIST(double) Fractions;

/* A point of a ring that a stitch needs, as a notch marks it on a paper pattern. */
typedef struct {
  RingSpan at; /* of no length */
  size_t stitch, side;
  int seams;   /* 1 where one begins, going forward, and -1 where one ends */
  bool merges; /* with the point before it */
} Notch;

typedef struct {
  UncutPiece *pieces;
  Stitches *stitches;
  LIST(Notch) notches;
  Fractions corners, fractions;
} RimSampler;

static const PatternRing *ring_of(const RimSampler *sampler, const RingSpan *span) {
  return &sampler->pieces[span->piece].pattern->rings.items[span->ring];
}

static Flat piece_point(const UncutPiece *uncut, size_t ring, double along) {
  return pattern_to_corner(uncut->pattern, uncut->outline,
                           ring_point(&uncut->pattern->rings.items[ring], along));
}

/* A long, gentle curve has no corners: its turn is counted afresh at every cell. */
static bool corners_add(RimSampler *sampler, const RingSpan *span) {
  const PatternRing *ring = ring_of(sampler, span);
  const double low = fmin(span->from, span->to), high = fmax(span->from, span->to);
  const double spacing = outline_longer_spacing(sampler->pieces[span->piece].outline);
  double turn = 0, since = low;
  for (const RingVertex *vertex = ring->vertices.items + ring_find(ring, low) + 1;
       vertex->along < high; vertex++) {
    const double here =
        flat_angle(flat_sub(vertex->at, vertex[-1].at), flat_sub(vertex[1].at, vertex->at));
    turn += fabs(here);
    const bool corner =
        fabs(here) > CORNER || (turn > CORNER && vertex->along - since > LEAST_APART * spacing);
    if (corner &&
        !LIST_ADD(sampler->corners, (vertex->along - span->from) / (span->to - span->from))) {
      return false;
    }
    if (corner || vertex->along - since > spacing) {
      turn = 0;
      since = vertex->along;
    }
  }
  return true;
}

/* Divides one side, or two alike, into about `parts` parts, with a point at each corner. */
static bool fractions_find(RimSampler *sampler, const RingSpan *sides, size_t count, double parts) {
  Fractions *corners = &sampler->corners, *fractions = &sampler->fractions;
  corners->count = fractions->count = 0;
  bool ok = LIST_ADD(*corners, 1) && LIST_ADD(*fractions, 0);
  for (size_t side = 0; ok && side < count; side++) {
    ok = corners_add(sampler, &sides[side]);
  }
  if (ok) {
    qsort(corners->items, corners->count, sizeof *corners->items, doubles_compare);
  }
  for (size_t c = 0; ok && c < corners->count; c++) {
    const double from = fractions->items[fractions->count - 1], to = corners->items[c];
    if (c + 1 < corners->count && fmin(to - from, 1 - to) * parts < LEAST_APART) {
      continue;
    }
    const int steps = (int)fmax(round((to - from) * parts), 1);
    for (int k = 1; ok && k <= steps; k++) {
      ok = LIST_ADD(*fractions, k < steps ? from + (to - from) * k / steps : to);
    }
  }
  return ok;
}

static double seam_parts(const RimSampler *sampler, const Seam *seam) {
  double parts = INFINITY;
  for (size_t side = 0; side < 2; side++) {
    const double length = span_length(&seam->sides[side]);
    const int cells = length > GATHERED * span_length(&seam->sides[!side]) ? 2 : 1;
    const Outline *outline = sampler->pieces[seam->sides[side].piece].outline;
    parts = fmin(parts, length / cells / outline_longer_spacing(outline));
  }
  return parts;
}

static Flat span_inward(const RimSampler *sampler, const RingSpan *span, double from, double to) {
  const UncutPiece *uncut = &sampler->pieces[span->piece];
  const Flat a = piece_point(uncut, span->ring, span_along(span, from));
  const Flat b = piece_point(uncut, span->ring, span_along(span, to));
  const bool on_left = (span->from < span->to) != ring_of(sampler, span)->backward;
  return flat_left(on_left ? flat_toward(a, b) : flat_toward(b, a));
}

static double corner_reach(const UncutPiece *uncut) {
  return (uncut->drafted ? SAME_DRAFTED_CORNER : SAME_CORNER) *
         outline_longer_spacing(uncut->outline);
}

/* If one side becomes a point the other must too, or its cell would be crushed. */
static bool seam_is_point(const RimSampler *sampler, const Seam *seam) {
  bool is_point = false;
  for (size_t side = 0; side < 2; side++) {
    const UncutPiece *uncut = &sampler->pieces[seam->sides[side].piece];
    is_point |= uncut->drafted && span_length(&seam->sides[side]) <= corner_reach(uncut);
  }
  return is_point;
}

static bool seam_sample(RimSampler *sampler, const Seam *seam) {
  bool ok = fractions_find(sampler, seam->sides, 2, seam_parts(sampler, seam));
  const double *fractions = sampler->fractions.items;
  const size_t last = sampler->fractions.count - 1;
  const double length = fmin(span_length(&seam->sides[0]), span_length(&seam->sides[1]));
  for (size_t k = 0; ok && k <= last; k++) {
    const double before = fractions[k - (k > 0)], after = fractions[k + (k < last)];
    Stitch stitch = {.width = length * (after - before) / 2, .seam = seam->source};
    for (size_t side = 0; ok && side < 2; side++) {
      const RingSpan *span = &seam->sides[side];
      stitch.ends[side] = (StitchEnd){.piece = (uint32_t)span->piece,
                                      .inward = span_inward(sampler, span, before, after)};
      const int seams = ((k == 0) - (k == last)) * (span->from < span->to ? 1 : -1);
      const double along = span_along(span, fractions[k]);
      ok = LIST_ADD(sampler->notches, (Notch){{span->piece, span->ring, along, along},
                                              sampler->stitches->count,
                                              side,
                                              seams,
                                              seams < 0 && seam_is_point(sampler, seam)});
    }
    ok = ok && LIST_ADD(*sampler->stitches, stitch);
  }
  return ok;
}

static int notch_compare(const void *left, const void *right) {
  const Notch *a = left, *b = right;
  const int order = spans_compare(&a->at, &b->at);
  return order != 0 ? order : a->seams - b->seams;
}

/* The state of a walk along one ring. */
typedef struct {
  UncutPiece *uncut;
  RingSpan free; /* from the last point */
  size_t first;
  int seams; /* 1 within a seam, and 0 outside */
} RingWalk;

/* Gives the number of the point, which is the last or the first again if it is that near. */
static bool point_add(RingWalk *walk, double along, uint32_t *number) {
  Rim *rim = &walk->uncut->rim;
  const double near = corner_reach(walk->uncut);
  const bool begun = rim->count > walk->first;
  if (begun && along > ring_length(&walk->uncut->pattern->rings.items[walk->free.ring]) - near) {
    *number = (uint32_t)walk->first;
    return true;
  }
  if (!begun || along - walk->free.from > near) {
    walk->free.from = along;
    if (!LIST_ADD(*rim, (RimPoint){.at = piece_point(walk->uncut, walk->free.ring, along)})) {
      return false;
    }
  }
  rim->items[rim->count - 1].sewn = walk->seams > 0;
  *number = (uint32_t)rim->count - 1;
  return true;
}

static bool walk_unsewn(RimSampler *sampler, RingWalk *walk, double to) {
  RingSpan span = walk->free;
  span.to = to;
  if (walk->seams > 0 || to <= span.from) {
    return true;
  }
  const double parts = span_length(&span) / outline_longer_spacing(walk->uncut->outline);
  bool ok = fractions_find(sampler, &span, 1, parts);
  for (size_t k = 1; ok && k + 1 < sampler->fractions.count; k++) {
    ok = point_add(walk, span_along(&span, sampler->fractions.items[k]), &(uint32_t){0});
  }
  return ok;
}

static void ring_link(RingWalk *walk, bool backward) {
  RimPoint *points = walk->uncut->rim.items + walk->first;
  const size_t count = walk->uncut->rim.count - walk->first;
  const bool last_sewn = points[count - 1].sewn;
  for (size_t k = count; k-- > 0;) {
    points[k].next = (uint32_t)(walk->first + (k + (backward ? count - 1 : 1)) % count);
    points[k].sewn = !backward ? points[k].sewn : k > 0 ? points[k - 1].sewn : last_sewn;
  }
}

/* Takes the ring's notches, which are in order from `*next` on. */
static bool ring_sample(RimSampler *sampler, size_t piece, size_t number, size_t *next) {
  UncutPiece *uncut = &sampler->pieces[piece];
  const PatternRing *ring = &uncut->pattern->rings.items[number];
  RingWalk walk = {uncut, {.piece = piece, .ring = number}, uncut->rim.count, 0};
  bool ok = point_add(&walk, 0, &(uint32_t){0});
  for (; ok && *next < sampler->notches.count; ++*next) {
    const Notch *notch = &sampler->notches.items[*next];
    if (notch->at.piece != piece || notch->at.ring != number) {
      break;
    }
    ok = walk_unsewn(sampler, &walk, notch->at.from);
    walk.seams += notch->seams;
    walk.free.from = notch->merges ? notch->at.from : walk.free.from;
    ok = ok && point_add(&walk, notch->at.from,
                         &sampler->stitches->items[notch->stitch].ends[notch->side].point);
  }
  ok = ok && walk_unsewn(sampler, &walk, ring_length(ring));
  if (ok) {
    ring_link(&walk, ring->backward);
  }
  return ok;
}

bool rims_sample(UncutPiece *pieces, size_t count, const Seams *seams, Stitches *stitches) {
  RimSampler sampler = {.pieces = pieces, .stitches = stitches};
  bool ok = true;
  for (size_t s = 0; ok && s < seams->count; s++) {
    ok = seam_sample(&sampler, &seams->items[s]);
  }
  if (sampler.notches.count > 0) {
    qsort(sampler.notches.items, sampler.notches.count, sizeof(Notch), notch_compare);
  }
  for (size_t piece = 0, next = 0; piece < count; piece++) {
    const Pattern *pattern = pieces[piece].pattern;
    for (size_t ring = 0; ok && pattern && ring < pattern->rings.count; ring++) {
      ok = ring_sample(&sampler, piece, ring, &next);
    }
  }
  free(sampler.notches.items);
  free(sampler.corners.items);
  free(sampler.fractions.items);
  return ok;
}
