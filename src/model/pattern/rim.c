#include "model/pattern/rim.h"

#include <stdlib.h>

#include "base/scalar.h"

/* A cut gets a point wherever it has turned this much, in radians, since the last. */
static const double CORNER = 0.45;
/* In cells: points are no nearer than this, but for corners, which are one if nearer than this. */
static const double LEAST_APART = 0.4, SAME_CORNER = 0.05;
/* A side that is this much longer than the other gets two cells to a stitch, and room to pucker. */
static const double GATHERED = 1.02;

typedef LIST(double) Shares;

/* Where a ring needs a point. */
typedef struct {
  Course at; /* of no length */
  size_t stitch, side;
  int seams; /* 1 where one begins, going forward, and -1 where one ends */
} Notch;

typedef struct {
  Blank *blanks;
  Stitches *stitches;
  LIST(Notch) notches;
  Shares corners, shares;
} Division;

static const Ring *ring_of(const Division *division, const Course *course) {
  return &division->blanks[course->piece].pattern->rings.items[course->ring];
}

static Flat blank_point(const Blank *blank, size_t ring, double along) {
  return pattern_to_corner(blank->pattern, blank->outline,
                           ring_point(&blank->pattern->rings.items[ring], along));
}

/* A long, gentle curve has no corners: its turn is counted afresh at every cell. */
static bool corners_add(Division *division, const Course *course) {
  const Ring *ring = ring_of(division, course);
  const double low = fmin(course->from, course->to), high = fmax(course->from, course->to);
  const double spacing = outline_longer_spacing(division->blanks[course->piece].outline);
  double turn = 0, since = low;
  for (const Mark *mark = ring->marks.items + ring_find(ring, low) + 1; mark->along < high;
       mark++) {
    const double here = flat_angle(flat_sub(mark->at, mark[-1].at), flat_sub(mark[1].at, mark->at));
    turn += fabs(here);
    const bool corner =
        fabs(here) > CORNER || (turn > CORNER && mark->along - since > LEAST_APART * spacing);
    if (corner &&
        !LIST_ADD(division->corners, (mark->along - course->from) / (course->to - course->from))) {
      return false;
    }
    if (corner || mark->along - since > spacing) {
      turn = 0;
      since = mark->along;
    }
  }
  return true;
}

/* Divides one side or two alike, into about so many parts, with a point at each corner. */
static bool shares_find(Division *division, const Course *sides, size_t count, double parts) {
  Shares *corners = &division->corners, *shares = &division->shares;
  corners->count = shares->count = 0;
  bool ok = LIST_ADD(*corners, 1) && LIST_ADD(*shares, 0);
  for (size_t side = 0; ok && side < count; side++) {
    ok = corners_add(division, &sides[side]);
  }
  if (ok) {
    qsort(corners->items, corners->count, sizeof *corners->items, doubles_compare);
  }
  for (size_t c = 0; ok && c < corners->count; c++) {
    const double from = shares->items[shares->count - 1], to = corners->items[c];
    if (c + 1 < corners->count && fmin(to - from, 1 - to) * parts < LEAST_APART) {
      continue;
    }
    const int steps = (int)fmax(round((to - from) * parts), 1);
    for (int k = 1; ok && k <= steps; k++) {
      ok = LIST_ADD(*shares, k < steps ? from + (to - from) * k / steps : to);
    }
  }
  return ok;
}

static double seam_parts(const Division *division, const Seam *seam) {
  double parts = INFINITY;
  for (size_t side = 0; side < 2; side++) {
    const double length = course_length(&seam->sides[side]);
    const int cells = length > GATHERED * course_length(&seam->sides[!side]) ? 2 : 1;
    const Outline *outline = division->blanks[seam->sides[side].piece].outline;
    parts = fmin(parts, length / cells / outline_longer_spacing(outline));
  }
  return parts;
}

static Flat course_inward(const Division *division, const Course *course, double from, double to) {
  const Blank *blank = &division->blanks[course->piece];
  const Flat a = blank_point(blank, course->ring, course_along(course, from));
  const Flat b = blank_point(blank, course->ring, course_along(course, to));
  const bool on_left = (course->from < course->to) != ring_of(division, course)->backward;
  return flat_left(on_left ? flat_toward(a, b) : flat_toward(b, a));
}

static bool seam_divide(Division *division, const Seam *seam) {
  bool ok = shares_find(division, seam->sides, 2, seam_parts(division, seam));
  const double *shares = division->shares.items;
  const size_t last = division->shares.count - 1;
  const double length = fmin(course_length(&seam->sides[0]), course_length(&seam->sides[1]));
  for (size_t k = 0; ok && k <= last; k++) {
    const double before = shares[k - (k > 0)], after = shares[k + (k < last)];
    Stitch stitch = {.width = length * (after - before) / 2, .seam = seam->source};
    for (size_t side = 0; ok && side < 2; side++) {
      const Course *course = &seam->sides[side];
      stitch.ends[side] = (StitchEnd){.piece = (uint32_t)course->piece,
                                      .inward = course_inward(division, course, before, after)};
      const int seams = ((k == 0) - (k == last)) * (course->from < course->to ? 1 : -1);
      const double along = course_along(course, shares[k]);
      ok = LIST_ADD(division->notches, (Notch){{course->piece, course->ring, along, along},
                                               division->stitches->count,
                                               side,
                                               seams});
    }
    ok = ok && LIST_ADD(*division->stitches, stitch);
  }
  return ok;
}

static int notch_compare(const void *left, const void *right) {
  const Notch *a = left, *b = right;
  const int order = courses_compare(&a->at, &b->at);
  return order != 0 ? order : a->seams - b->seams;
}

/* A ring being given its points. */
typedef struct {
  Blank *blank;
  Course free; /* from the last point */
  size_t first;
  int seams; /* 1 within one */
} Walk;

/* Gives the number of the point, which is the last or the first again if it is that near. */
static bool point_add(Walk *walk, double along, uint32_t *number) {
  Rim *rim = &walk->blank->rim;
  const double near = SAME_CORNER * outline_longer_spacing(walk->blank->outline);
  const bool begun = rim->count > walk->first;
  if (begun && along > ring_length(&walk->blank->pattern->rings.items[walk->free.ring]) - near) {
    *number = (uint32_t)walk->first;
    return true;
  }
  if (!begun || along - walk->free.from > near) {
    walk->free.from = along;
    if (!LIST_ADD(*rim, (RimPoint){.at = blank_point(walk->blank, walk->free.ring, along)})) {
      return false;
    }
  }
  rim->items[rim->count - 1].sewn = walk->seams > 0;
  *number = (uint32_t)rim->count - 1;
  return true;
}

static bool walk_freely(Division *division, Walk *walk, double to) {
  Course course = walk->free;
  course.to = to;
  if (walk->seams > 0 || to <= course.from) {
    return true;
  }
  const double parts = course_length(&course) / outline_longer_spacing(walk->blank->outline);
  bool ok = shares_find(division, &course, 1, parts);
  for (size_t k = 1; ok && k + 1 < division->shares.count; k++) {
    ok = point_add(walk, course_along(&course, division->shares.items[k]), &(uint32_t){0});
  }
  return ok;
}

static void ring_link(Walk *walk, bool backward) {
  RimPoint *points = walk->blank->rim.items + walk->first;
  const size_t count = walk->blank->rim.count - walk->first;
  const bool last_sewn = points[count - 1].sewn;
  for (size_t k = count; k-- > 0;) {
    points[k].next = (uint32_t)(walk->first + (k + (backward ? count - 1 : 1)) % count);
    points[k].sewn = !backward ? points[k].sewn : k > 0 ? points[k - 1].sewn : last_sewn;
  }
}

/* Takes the ring's notches, which are in order from `*next` on. */
static bool ring_divide(Division *division, size_t piece, size_t number, size_t *next) {
  Blank *blank = &division->blanks[piece];
  const Ring *ring = &blank->pattern->rings.items[number];
  Walk walk = {blank, {.piece = piece, .ring = number}, blank->rim.count, 0};
  bool ok = point_add(&walk, 0, &(uint32_t){0});
  for (; ok && *next < division->notches.count; ++*next) {
    const Notch *notch = &division->notches.items[*next];
    if (notch->at.piece != piece || notch->at.ring != number) {
      break;
    }
    ok = walk_freely(division, &walk, notch->at.from);
    walk.seams += notch->seams;
    ok = ok && point_add(&walk, notch->at.from,
                         &division->stitches->items[notch->stitch].ends[notch->side].point);
  }
  ok = ok && walk_freely(division, &walk, ring_length(ring));
  if (ok) {
    ring_link(&walk, ring->backward);
  }
  return ok;
}

bool rims_divide(Blank *blanks, size_t count, const Seams *seams, Stitches *stitches) {
  Division division = {.blanks = blanks, .stitches = stitches};
  bool ok = true;
  for (size_t s = 0; ok && s < seams->count; s++) {
    ok = seam_divide(&division, &seams->items[s]);
  }
  if (division.notches.count > 0) {
    qsort(division.notches.items, division.notches.count, sizeof(Notch), notch_compare);
  }
  for (size_t piece = 0, next = 0; piece < count; piece++) {
    const Pattern *pattern = blanks[piece].pattern;
    for (size_t ring = 0; ok && pattern && ring < pattern->rings.count; ring++) {
      ok = ring_divide(&division, piece, ring, &next);
    }
  }
  free(division.notches.items);
  free(division.corners.items);
  free(division.shares.items);
  return ok;
}
