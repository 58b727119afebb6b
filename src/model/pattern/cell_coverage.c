/* The fraction of each cell that a free outline covers. Each cell gets its exact area, and those
 * that must stay empty pass theirs to their neighbours, so the mass stays exact. */
#include <stdlib.h>

#include "model/pattern/bucket_grid.h"
#include "model/pattern/trimming.h"

static const double NUDGE = 1e-6; /* of a cell */
/* Along a seam, cells with less are dropped: they would make a hinge, and overhang the other side.
 */
static const float LEAST_SEWN_COVERAGE = 0.5F;
/* Cuts that face each other within this many cells could share a particle. */
static const double NARROW = 3;
enum { SAMPLES = 8 }; /* to a cell, along the rim */

typedef struct {
  Trimming *trimming;
  const Outline *outline;
  float *coverage;
  BucketGrid segments;
  LIST(Site) slits;
} CoverageBuilder;

static float coverage_at(const CoverageBuilder *builder, Site cell) {
  return outline_has_cell(builder->outline, cell)
             ? builder->coverage[outline_cell(builder->outline, cell)]
             : 0;
}

static Site cell_around(Site cell, int k) {
  return (Site){cell.i + k % 3 - 1, cell.j + k / 3 - 1};
}

/* Sets a cell's coverage, and shares the difference among its neighbours that are mostly cloth.
 * False, with nothing changed, if there is none. */
static bool coverage_redistribute(CoverageBuilder *builder, Site cell, float coverage) {
  Site receivers[3 * 3];
  int count = 0;
  for (int k = 0; k < 3 * 3; k++) {
    receivers[count] = cell_around(cell, k);
    count += !site_equals(receivers[count], cell) &&
             coverage_at(builder, receivers[count]) >= LEAST_SEWN_COVERAGE;
  }
  float *own = &builder->coverage[outline_cell(builder->outline, cell)];
  for (int k = 0; k < count; k++) {
    builder->coverage[outline_cell(builder->outline, receivers[k])] +=
        (*own - coverage) / (float)count;
  }
  *own = count > 0 ? coverage : *own;
  return count > 0;
}

/* How far from a point of the rim, along `outward`, cloth begins again; or infinity. */
static double gap_across(const CoverageBuilder *builder, Flat from, Flat outward, double reach) {
  const RimPoint *points = builder->trimming->rim->items;
  double gap = INFINITY;
  for (size_t f = 0; f < builder->segments.found.count; f++) {
    const RimPoint *point = &points[builder->segments.found.items[f]];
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
static bool slits_list(CoverageBuilder *builder, Flat a, Flat b) {
  const double side = outline_longer_spacing(builder->outline), reach = NARROW * side;
  const Flat outward = flat_left(flat_toward(b, a));
  const int count = (int)ceil(SAMPLES * flat_distance(a, b) / side);
  bool ok = buckets_find(&builder->segments, flat_box_around(a, b, reach));
  for (int k = 0; ok && k < count; k++) {
    const Flat from = flat_mix(a, b, (k + 0.5) / count);
    const double gap = gap_across(builder, from, outward, reach);
    if (isfinite(gap)) {
      const Site cell = trimming_cell(builder->trimming, flat_add_scaled(from, gap / 2, outward));
      const Site last =
          builder->slits.count ? builder->slits.items[builder->slits.count - 1] : cell;
      const bool diagonal = abs(cell.i - last.i) == 1 && abs(cell.j - last.j) == 1;
      ok = (!diagonal || LIST_ADD(builder->slits, (Site){cell.i, last.j})) &&
           LIST_ADD(builder->slits, cell);
    }
  }
  return ok;
}

/* Empties the cells along narrow gaps; otherwise the grid would bridge a dart. */
static bool slits_open(CoverageBuilder *builder) {
  const Trimming *trimming = builder->trimming;
  const RimPoint *points = trimming->rim->items;
  const size_t count = trimming->rim->count;
  bool ok = buckets_init(&builder->segments, trimming_box(trimming),
                         NARROW * outline_longer_spacing(trimming->outline), SAMPLES * count);
  for (size_t p = 0; ok && p < count; p++) {
    ok = buckets_add(&builder->segments,
                     flat_box_around(points[p].at, points[points[p].next].at, 0), p);
  }
  for (size_t p = 0; ok && p < count; p++) {
    ok = slits_list(builder, points[p].at, points[points[p].next].at);
  }
  for (size_t s = 0; ok && s < builder->slits.count; s++) {
    const Site cell = builder->slits.items[s];
    if (coverage_at(builder, cell) > 0 && !coverage_redistribute(builder, cell, 0)) {
      builder->coverage[outline_cell(builder->outline, cell)] = 0;
    }
  }
  return ok;
}

static void seam_cells_drop(CoverageBuilder *builder) {
  const Trimming *trimming = builder->trimming;
  const RimPoint *points = trimming->rim->items;
  for (const RimPoint *point = points; point < points + trimming->rim->count; point++) {
    const Flat a = point->at, b = points[point->next].at;
    const int count =
        (int)ceil(SAMPLES * flat_distance(a, b) / outline_longer_spacing(trimming->outline));
    for (int k = 0; point->sewn && k < count; k++) {
      const Site cell = trimming_cell(trimming, flat_mix(a, b, (k + 0.5) / count));
      if (coverage_at(builder, cell) > 0 && coverage_at(builder, cell) < LEAST_SEWN_COVERAGE) {
        coverage_redistribute(builder, cell, 0);
      }
    }
  }
}

/* A sliver is raised to the least coverage; or dropped, if it is nearly empty. */
static void slivers_fix(CoverageBuilder *builder) {
  const float NEXT_TO_NOTHING = 0.02F;
  for (int j = 0; j + 1 < builder->outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < builder->outline->particles[WARP]; i++) {
      float *coverage = &builder->coverage[outline_cell(builder->outline, (Site){i, j})];
      const float mended = *coverage < NEXT_TO_NOTHING ? 0 : (float)LEAST_COVERAGE;
      if (*coverage > 0 && *coverage < LEAST_COVERAGE &&
          !coverage_redistribute(builder, (Site){i, j}, mended)) {
        *coverage = mended;
      }
    }
  }
}

static void thin_cell_keep(CoverageBuilder *builder, Site cell, int most_solid) {
  int solid = 0;
  for (int k = 0; k < 3 * 3; k++) {
    solid += coverage_at(builder, cell_around(cell, k)) >= LEAST_SEWN_COVERAGE;
  }
  if (solid <= most_solid && outline_has_cell(builder->outline, cell) &&
      coverage_at(builder, cell) == 0) {
    builder->coverage[outline_cell(builder->outline, cell)] = (float)LEAST_COVERAGE;
  }
}

/* Keeps a chain of cells, side to side, under a tip or a strap that is thinner than they are: those
 * with at most so many neighbours that are mostly cloth. */
static void tips_keep(CoverageBuilder *builder, int most_solid) {
  const Trimming *trimming = builder->trimming;
  const RimPoint *points = trimming->rim->items;
  const double side = outline_longer_spacing(trimming->outline);
  for (const RimPoint *point = points; point < points + trimming->rim->count; point++) {
    const Flat a = point->at, b = points[point->next].at, inward = flat_left(flat_toward(a, b));
    const int count = (int)ceil(SAMPLES * flat_distance(a, b) / side);
    Site last = trimming_cell(trimming, a);
    for (int k = 0; k <= count && count > 0; k++) {
      const Site cell = trimming_cell(
          trimming, flat_add_scaled(flat_mix(a, b, (double)k / count), NUDGE * side, inward));
      thin_cell_keep(builder, (Site){cell.i, last.j}, most_solid);
      thin_cell_keep(builder, last = cell, most_solid);
    }
  }
}

/* The cell that holds the point; or else the nearest on the cloth's side of it. */
static bool host_cell_find(const CoverageBuilder *builder, Flat at, Flat inward, Site *host) {
  enum { REACH = 2 };
  const Trimming *trimming = builder->trimming;
  const double side = outline_longer_spacing(trimming->outline);
  const Site own = *host = trimming_cell(trimming, flat_add_scaled(at, NUDGE * side, inward));
  double least = coverage_at(builder, own) > 0 ? 0 : INFINITY;
  for (int j = own.j - REACH; j <= own.j + REACH; j++) {
    for (int i = own.i - REACH; i <= own.i + REACH; i++) {
      const Flat middle = trimming_place(trimming, i + 0.5, j + 0.5);
      const double distance = flat_distance(middle, flat_add_scaled(at, side / 4, inward));
      if (coverage_at(builder, (Site){i, j}) > 0 && flat_dot(flat_sub(middle, at), inward) > 0 &&
          distance < least) {
        least = distance;
        *host = (Site){i, j};
      }
    }
  }
  return isfinite(least);
}

static TrimResult rim_embed(CoverageBuilder *builder) {
  Trim *trim = builder->trimming->trim;
  const RimPoint *points = builder->trimming->rim->items;
  trim->rim_count = builder->trimming->rim->count;
  if (!LIST_RESIZE(trim->points, trim->rim_count)) {
    return TRIM_NO_MEMORY;
  }
  for (const RimPoint *before = points; before < points + trim->rim_count; before++) {
    const Flat at = points[before->next].at, after = points[points[before->next].next].at;
    const Flat inward = flat_left(flat_toward(flat_toward(at, before->at), flat_toward(at, after)));
    BandPoint *point = &trim->points.items[before->next];
    point->at = builder->trimming->failed_at = at;
    if (!host_cell_find(builder, at, inward, &point->site)) {
      return TRIM_TOO_COARSE;
    }
  }
  return TRIM_DONE;
}

/* All cells must be connected. The flood fill marks a cell by negating its coverage. */
static TrimResult connectivity_check(CoverageBuilder *builder) {
  const Outline *outline = builder->outline;
  const Site start = builder->trimming->trim->points.items[0].site;
  builder->slits.count = 0;
  bool ok = LIST_ADD(builder->slits, start);
  while (ok && builder->slits.count > 0) {
    const Site cell = builder->slits.items[--builder->slits.count];
    for (int k = 0; ok && k < 3 * 3; k++) {
      if (coverage_at(builder, cell_around(cell, k)) > 0) {
        builder->coverage[outline_cell(outline, cell_around(cell, k))] *= -1;
        ok = LIST_ADD(builder->slits, cell_around(cell, k));
      }
    }
  }
  TrimResult result = ok ? TRIM_DONE : TRIM_NO_MEMORY;
  for (int j = 0; j + 1 < outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < outline->particles[WARP]; i++) {
      float *coverage = &builder->coverage[outline_cell(outline, (Site){i, j})];
      if (*coverage > 0 && result == TRIM_DONE) {
        builder->trimming->failed_at = trimming_place(builder->trimming, i + 0.5, j + 0.5);
        result = TRIM_TOO_COARSE;
      }
      *coverage = fabsf(*coverage);
    }
  }
  return result;
}

static TrimResult rim_fit(CoverageBuilder *builder) {
  const TrimResult result = rim_embed(builder);
  return result == TRIM_DONE ? connectivity_check(builder) : result;
}

TrimResult trimming_cover(Trimming *trimming) {
  const int *particles = trimming->outline->particles;
  const size_t cells = (size_t)(particles[WARP] - 1) * (size_t)(particles[WEFT] - 1);
  Trim *trim = trimming->trim;
  trim->coverage = calloc(cells, sizeof *trim->coverage);
  trim->interior = calloc(cells, sizeof *trim->interior);
  CoverageBuilder builder = {
      .trimming = trimming, .outline = trimming->outline, .coverage = trim->coverage};
  TrimResult result = TRIM_NO_MEMORY;
  if (trim->coverage && trim->interior && trimming_measure(trimming) && slits_open(&builder)) {
    seam_cells_drop(&builder);
    slivers_fix(&builder);
    result = rim_fit(&builder);
    for (int most_solid = 1; result == TRIM_TOO_COARSE && most_solid <= 3; most_solid++) {
      tips_keep(&builder, most_solid);
      result = rim_fit(&builder);
    }
  }
  buckets_free(&builder.segments);
  free(builder.slits.items);
  return result;
}
