/* Triangulates the band: the region between the rim and the interior cells. */
#include <stdlib.h>

#include "base/scalar.h"
#include "model/pattern/advancing_front.h"

/* A particle is a vertex of the band only if it is this far from the rim, in cells or segments. */
static const double MARGIN = 0.4;
/* The search radius of the advancing front, in cells or in segments if those are longer. */
static const double REACH = 4;

enum { LEFT_OUT, KEPT, FIRST_NUMBER };

typedef struct {
  Trimming *trimming;
  const Outline *outline;
  Trim *trim;
  uint32_t *numbers; /* [particles]: one of the above; for a point, FIRST_NUMBER + its number */
} BandBuilder;

static uint32_t *number_at(BandBuilder *builder, Site site) {
  return &builder->numbers[outline_site(builder->outline, site)];
}

/* Even-odd scanline fill: marks each row's crossings of the rim, then keeps what lies between. */
static void interior_mark(BandBuilder *builder) {
  const Rim *rim = builder->trimming->rim;
  const int *particles = builder->outline->particles;
  for (const RimPoint *point = rim->items; point < rim->items + rim->count; point++) {
    const Flat a = outline_within(builder->outline, (Site){0}, point->at);
    const Flat b = outline_within(builder->outline, (Site){0}, rim->items[point->next].at);
    for (int j = (int)fmax(ceil(fmin(a.y, b.y)), 0); j < fmax(a.y, b.y) && j < particles[WEFT];
         j++) {
      const double i = fmax(ceil(flat_mix(a, b, (j - a.y) / (b.y - a.y)).x), 0);
      if (i < particles[WARP]) {
        *number_at(builder, (Site){(int)i, j}) ^= KEPT;
      }
    }
  }
  for (int j = 0; j < particles[WEFT]; j++) {
    uint32_t inside = LEFT_OUT;
    for (int i = 0; i < particles[WARP]; i++) {
      uint32_t *number = number_at(builder, (Site){i, j});
      inside ^= *number;
      *number = inside && outline_has_particle(builder->outline, (Site){i, j});
    }
  }
}

static void margin_clear(BandBuilder *builder, Flat a, Flat b) {
  const Trimming *trimming = builder->trimming;
  const int *particles = builder->outline->particles;
  const double margin =
      MARGIN * fmax(fmin(trimming->spacing.x, trimming->spacing.y), flat_distance(a, b));
  const FlatBox box = flat_box_around(a, b, margin);
  const Site first = trimming_cell(trimming, box.low), last = trimming_cell(trimming, box.high);
  for (int j = MAX(first.j, 0); j <= last.j && j < particles[WEFT]; j++) {
    for (int i = MAX(first.i, 0); i <= last.i && i < particles[WARP]; i++) {
      const Flat at = trimming_place(trimming, i, j);
      if (flat_distance(at, segment_nearest(a, b, at)) < margin) {
        *number_at(builder, (Site){i, j}) = LEFT_OUT;
      }
    }
  }
}

static void interior_shrink(BandBuilder *builder) {
  for (int j = 0; j + 1 < builder->outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < builder->outline->particles[WARP]; i++) {
      const size_t cell = outline_cell(builder->outline, (Site){i, j});
      builder->trim->interior[cell] &= builder->trim->coverage[cell] > 0;
      for (int corner = 0; corner < 4; corner++) {
        builder->trim->interior[cell] &=
            *number_at(builder, site_corner((Site){i, j}, corner)) == KEPT;
      }
    }
  }
}

static bool is_interior(const BandBuilder *builder, Site cell) {
  return outline_has_cell(builder->outline, cell) && !outline_is_banded(builder->outline, cell);
}

/* The four cells at a particle, and the four particles beside it, anticlockwise. The edge to the
 * k-th of those has the k-th cell on its left. */
static const Site CELLS[4] = {{0, 0}, {-1, 0}, {-1, -1}, {0, -1}};
static const Site BESIDE[4] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

static bool is_interior_at(const BandBuilder *builder, Site site, int k) {
  return is_interior(builder, (Site){site.i + CELLS[k % 4].i, site.j + CELLS[k % 4].j});
}

static bool particles_list(BandBuilder *builder) {
  for (int j = 0; j < builder->outline->particles[WEFT]; j++) {
    for (int i = 0; i < builder->outline->particles[WARP]; i++) {
      const Site site = {i, j};
      bool surrounded = true;
      for (int k = 0; k < 4; k++) {
        surrounded &= is_interior_at(builder, site, k);
      }
      if (*number_at(builder, site) == KEPT && !surrounded) {
        *number_at(builder, site) = FIRST_NUMBER + (uint32_t)builder->trim->points.count;
        if (!LIST_ADD(builder->trim->points,
                      (BandPoint){trimming_place(builder->trimming, i, j), site})) {
          return false;
        }
      }
    }
  }
  return true;
}

static bool borders_add(BandBuilder *builder, AdvancingFront *front) {
  const Trim *trim = builder->trim;
  bool ok = true;
  for (uint32_t p = 0; ok && p < trim->rim_count; p++) {
    ok = front_add(front, p, builder->trimming->rim->items[p].next);
  }
  for (size_t p = trim->rim_count; p < trim->points.count; p++) {
    const Site site = trim->points.items[p].site;
    for (int k = 0; ok && k < 4; k++) {
      if (!is_interior_at(builder, site, k) && is_interior_at(builder, site, k + 3)) {
        const Site to = {site.i + BESIDE[k].i, site.j + BESIDE[k].j};
        ok = front_add(front, (uint32_t)p, *number_at(builder, to) - FIRST_NUMBER);
      }
    }
  }
  return ok;
}

TrimResult trimming_band(Trimming *trimming) {
  const int *particles = trimming->outline->particles;
  BandBuilder builder = {
      trimming, trimming->outline, trimming->trim,
      calloc((size_t)particles[WARP] * (size_t)particles[WEFT], sizeof(uint32_t))};
  if (!builder.numbers) {
    return TRIM_NO_MEMORY;
  }
  interior_mark(&builder);
  double longest = outline_longer_spacing(trimming->outline);
  const RimPoint *points = trimming->rim->items;
  for (const RimPoint *point = points; point < points + trimming->rim->count; point++) {
    margin_clear(&builder, point->at, points[point->next].at);
    longest = fmax(longest, flat_distance(point->at, points[point->next].at));
  }
  interior_shrink(&builder);
  AdvancingFront front = {0};
  const TrimResult result = particles_list(&builder) &&
                                    front_begin(&front, trimming, REACH * longest) &&
                                    borders_add(&builder, &front)
                                ? front_fill(&front)
                                : TRIM_NO_MEMORY;
  front_free(&front);
  free(builder.numbers);
  return result;
}
