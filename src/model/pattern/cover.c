/* Which cells hold a free outline's cloth. Each gets its exact share, and then some hand theirs to
 * their neighbours, so the mass stays exact. */
#include <stdlib.h>

#include "model/pattern/buckets.h"
#include "model/pattern/trimming.h"

static const double NUDGE = 1e-6; /* of a cell */
/* Along a seam, cells with less are dropped: they would make a hinge, and overhang the other side.
 */
static const float LEAST_SEWN_COVER = 0.5F;
/* Cuts that face each other within this many cells could share a particle. */
static const double NARROW = 3;
enum { SAMPLES = 8 }; /* to a cell, along the rim */

typedef struct {
  Trimming *trimming;
  const Outline *outline;
  float *coverage;
  Buckets segments;
  LIST(Site) slits;
} Covering;

static float cover_at(const Covering *covering, Site cell) {
  return outline_has_cell(covering->outline, cell)
             ? covering->coverage[outline_cell(covering->outline, cell)]
             : 0;
}

static Site cell_around(Site cell, int k) {
  return (Site){cell.i + k % 3 - 1, cell.j + k / 3 - 1};
}

/* Sets a cell's cover, and leaves the difference to its neighbours that are mostly cloth. False,
 * with nothing changed, if there is none. */
static bool cover_shift(Covering *covering, Site cell, float coverage) {
  Site heirs[3 * 3];
  int count = 0;
  for (int k = 0; k < 3 * 3; k++) {
    heirs[count] = cell_around(cell, k);
    count +=
        !site_equals(heirs[count], cell) && cover_at(covering, heirs[count]) >= LEAST_SEWN_COVER;
  }
  float *own = &covering->coverage[outline_cell(covering->outline, cell)];
  for (int k = 0; k < count; k++) {
    covering->coverage[outline_cell(covering->outline, heirs[k])] +=
        (*own - coverage) / (float)count;
  }
  *own = count > 0 ? coverage : *own;
  return count > 0;
}

/* How far from a point of the rim, along `outward`, cloth begins again; or infinity. */
static double gap_across(const Covering *covering, Flat from, Flat outward, double reach) {
  const RimPoint *points = covering->trimming->rim->items;
  double gap = INFINITY;
  for (size_t f = 0; f < covering->segments.found.count; f++) {
    const RimPoint *point = &points[covering->segments.found.items[f]];
    const Flat along = flat_sub(points[point->next].at, point->at), to = flat_sub(point->at, from);
    const double facing = flat_cross(outward, along);
    if (facing < 0) {
      const double distance = flat_cross(to, along) / facing,
                   share = flat_cross(to, outward) / facing;
      gap =
          distance >= 0 && distance < reach && share >= 0 && share <= 1 ? fmin(gap, distance) : gap;
    }
  }
  return gap;
}

/* Lists a chain of cells, side to side, down the middle of any narrow gap beside a segment. */
static bool slits_list(Covering *covering, Flat a, Flat b) {
  const double side = outline_longer_spacing(covering->outline), reach = NARROW * side;
  const Flat outward = flat_left(flat_toward(b, a));
  const int count = (int)ceil(SAMPLES * flat_distance(a, b) / side);
  bool ok = buckets_find(&covering->segments, flat_box_around(a, b, reach));
  for (int k = 0; ok && k < count; k++) {
    const Flat from = flat_mix(a, b, (k + 0.5) / count);
    const double gap = gap_across(covering, from, outward, reach);
    if (isfinite(gap)) {
      const Site cell = trimming_cell(covering->trimming, flat_add_scaled(from, gap / 2, outward));
      const Site last =
          covering->slits.count ? covering->slits.items[covering->slits.count - 1] : cell;
      const bool diagonal = abs(cell.i - last.i) == 1 && abs(cell.j - last.j) == 1;
      ok = (!diagonal || LIST_ADD(covering->slits, (Site){cell.i, last.j})) &&
           LIST_ADD(covering->slits, cell);
    }
  }
  return ok;
}

/* Without this the grid would bridge a dart. */
static bool slits_open(Covering *covering) {
  const Trimming *trimming = covering->trimming;
  const RimPoint *points = trimming->rim->items;
  const size_t count = trimming->rim->count;
  bool ok = buckets_init(&covering->segments, trimming_box(trimming),
                         NARROW * outline_longer_spacing(trimming->outline), SAMPLES * count);
  for (size_t p = 0; ok && p < count; p++) {
    ok = buckets_add(&covering->segments,
                     flat_box_around(points[p].at, points[points[p].next].at, 0), p);
  }
  for (size_t p = 0; ok && p < count; p++) {
    ok = slits_list(covering, points[p].at, points[points[p].next].at);
  }
  for (size_t s = 0; ok && s < covering->slits.count; s++) {
    const Site cell = covering->slits.items[s];
    if (cover_at(covering, cell) > 0 && !cover_shift(covering, cell, 0)) {
      covering->coverage[outline_cell(covering->outline, cell)] = 0;
    }
  }
  return ok;
}

static void seams_pare(Covering *covering) {
  const Trimming *trimming = covering->trimming;
  const RimPoint *points = trimming->rim->items;
  for (const RimPoint *point = points; point < points + trimming->rim->count; point++) {
    const Flat a = point->at, b = points[point->next].at;
    const int count =
        (int)ceil(SAMPLES * flat_distance(a, b) / outline_longer_spacing(trimming->outline));
    for (int k = 0; point->sewn && k < count; k++) {
      const Site cell = trimming_cell(trimming, flat_mix(a, b, (k + 0.5) / count));
      if (cover_at(covering, cell) > 0 && cover_at(covering, cell) < LEAST_SEWN_COVER) {
        cover_shift(covering, cell, 0);
      }
    }
  }
}

/* A sliver is made up to the least cover; or dropped, if it holds next to nothing. */
static void slivers_mend(Covering *covering) {
  const float NEXT_TO_NOTHING = 0.02F;
  for (int j = 0; j + 1 < covering->outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < covering->outline->particles[WARP]; i++) {
      float *coverage = &covering->coverage[outline_cell(covering->outline, (Site){i, j})];
      const float mended = *coverage < NEXT_TO_NOTHING ? 0 : (float)LEAST_COVERAGE;
      if (*coverage > 0 && *coverage < LEAST_COVERAGE &&
          !cover_shift(covering, (Site){i, j}, mended)) {
        *coverage = mended;
      }
    }
  }
}

/* The cell that holds the point; or else the nearest on the cloth's side of it. */
static bool carrier_find(const Covering *covering, Flat at, Flat inward, Site *carrier) {
  enum { REACH = 2 };
  const Trimming *trimming = covering->trimming;
  const double side = outline_longer_spacing(trimming->outline);
  const Site own = *carrier = trimming_cell(trimming, flat_add_scaled(at, NUDGE * side, inward));
  double least = cover_at(covering, own) > 0 ? 0 : INFINITY;
  for (int j = own.j - REACH; j <= own.j + REACH; j++) {
    for (int i = own.i - REACH; i <= own.i + REACH; i++) {
      const Flat middle = trimming_place(trimming, i + 0.5, j + 0.5);
      const double distance = flat_distance(middle, flat_add_scaled(at, side / 4, inward));
      if (cover_at(covering, (Site){i, j}) > 0 && flat_dot(flat_sub(middle, at), inward) > 0 &&
          distance < least) {
        least = distance;
        *carrier = (Site){i, j};
      }
    }
  }
  return isfinite(least);
}

static TrimResult rim_carry(Covering *covering) {
  Trim *trim = covering->trimming->trim;
  const RimPoint *points = covering->trimming->rim->items;
  trim->rim_count = covering->trimming->rim->count;
  if (!LIST_RESIZE(trim->points, trim->rim_count)) {
    return TRIM_NO_MEMORY;
  }
  for (const RimPoint *before = points; before < points + trim->rim_count; before++) {
    const Flat at = points[before->next].at, after = points[points[before->next].next].at;
    const Flat inward = flat_left(flat_toward(flat_toward(at, before->at), flat_toward(at, after)));
    BandPoint *point = &trim->points.items[before->next];
    point->at = covering->trimming->trouble = at;
    if (!carrier_find(covering, at, inward, &point->site)) {
      return TRIM_TOO_COARSE;
    }
  }
  return TRIM_DONE;
}

/* All cells must hang together. Those that are reached have their cover negated meanwhile. */
static TrimResult cloth_trace(Covering *covering) {
  const Outline *outline = covering->outline;
  const Site start = covering->trimming->trim->points.items[0].site;
  covering->slits.count = 0;
  bool ok = LIST_ADD(covering->slits, start);
  while (ok && covering->slits.count > 0) {
    const Site cell = covering->slits.items[--covering->slits.count];
    for (int k = 0; ok && k < 3 * 3; k++) {
      if (cover_at(covering, cell_around(cell, k)) > 0) {
        covering->coverage[outline_cell(outline, cell_around(cell, k))] *= -1;
        ok = LIST_ADD(covering->slits, cell_around(cell, k));
      }
    }
  }
  for (int j = 0; ok && j + 1 < outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < outline->particles[WARP]; i++) {
      float *coverage = &covering->coverage[outline_cell(outline, (Site){i, j})];
      if (*coverage > 0) {
        covering->trimming->trouble = trimming_place(covering->trimming, i + 0.5, j + 0.5);
        return TRIM_TOO_COARSE;
      }
      *coverage = fabsf(*coverage);
    }
  }
  return ok ? TRIM_DONE : TRIM_NO_MEMORY;
}

TrimResult trimming_cover(Trimming *trimming) {
  const int *particles = trimming->outline->particles;
  const size_t cells = (size_t)(particles[WARP] - 1) * (size_t)(particles[WEFT] - 1);
  Trim *trim = trimming->trim;
  trim->coverage = calloc(cells, sizeof *trim->coverage);
  trim->plain = calloc(cells, sizeof *trim->plain);
  Covering covering = {
      .trimming = trimming, .outline = trimming->outline, .coverage = trim->coverage};
  TrimResult result = TRIM_NO_MEMORY;
  if (trim->coverage && trim->plain && trimming_measure(trimming) && slits_open(&covering)) {
    seams_pare(&covering);
    slivers_mend(&covering);
    result = rim_carry(&covering);
    result = result == TRIM_DONE ? cloth_trace(&covering) : result;
  }
  buckets_free(&covering.segments);
  free(covering.slits.items);
  return result;
}
