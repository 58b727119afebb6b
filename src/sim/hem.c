/* Finding a garment's hem on its surface, and measuring it. */
#include "sim/fit.h"

#include "base/disjoint_sets.h"

/* A fold stands out from the troughs on both its sides by this many metres. */
static const double FOLD_DEPTH = 0.008;
enum { BEARINGS = 120 };

/* An end of an edge of a triangle. Sorted, those of one edge, or at one place, come together. */
typedef struct {
  Vec3 at, other;
  uint32_t edge;
} EdgeEnd;

typedef LIST(EdgeEnd) EdgeEnds;

static int places_compare(Vec3 a, Vec3 b) {
  return a.x != b.x ? COMPARE(a.x, b.x) : a.y != b.y ? COMPARE(a.y, b.y) : COMPARE(a.z, b.z);
}

static int ends_compare(const void *left, const void *right) {
  const EdgeEnd *a = left, *b = right;
  const int order = places_compare(a->at, b->at);
  return order != 0 ? order : places_compare(a->other, b->other);
}

/* Welded vertices have one position, so an edge on a seam is met twice, as an inner one is. */
static bool free_ends_list(const Surface *surface, EdgeEnds *ends) {
  bool ok = true;
  for (size_t s = 0; s < surface->sheet_count; s++) {
    const Sheet *sheet = &surface->sheets[s];
    for (size_t k = 0; ok && k < 3 * sheet->triangle_count; k++) {
      const uint32_t *corner = sheet->triangles[k / 3].corner, edge = (uint32_t)ends->count / 2;
      const Vec3 a = sheet->vertices[corner[k % 3]].position,
                 b = sheet->vertices[corner[(k + 1) % 3]].position;
      ok = LIST_ADD(*ends, (EdgeEnd){a, b, edge}) && LIST_ADD(*ends, (EdgeEnd){b, a, edge});
    }
  }
  if (!ok || ends->count == 0) {
    return ok;
  }
  qsort(ends->items, ends->count, sizeof *ends->items, ends_compare);
  size_t kept = 0;
  for (size_t first = 0, last = 0; first < ends->count; first = ++last) {
    while (last + 1 < ends->count &&
           ends_compare(&ends->items[first], &ends->items[last + 1]) == 0) {
      last++;
    }
    ends->items[kept] = ends->items[first];
    kept += first == last;
  }
  ends->count = kept;
  return true;
}

/* Peaks of its reach from its middle, seen from above. */
static int folds_count(const EdgeEnds *hem) {
  Vec3 middle = {0};
  double reaches[BEARINGS] = {0};
  for (size_t e = 0; e < hem->count; e++) {
    middle = vec_add_scaled(middle, 1 / (double)hem->count, hem->items[e].at);
  }
  int start = 0, folds = 0;
  for (size_t e = 0; e < hem->count; e++) {
    const Vec3 arm = vec_sub(hem->items[e].at, middle);
    const int bearing =
        (int)clamp((atan2(arm.y, arm.x) + M_PI) / (2 * M_PI) * BEARINGS, 0, BEARINGS - 1);
    reaches[bearing] = fmax(reaches[bearing], hypot(arm.x, arm.y));
    start = reaches[bearing] > reaches[start] ? bearing : start;
  }
  double extreme = reaches[start], sense = -1;
  for (int k = 1; k <= BEARINGS; k++) {
    const double reach = reaches[(start + k) % BEARINGS];
    const bool turned = reach > 0 && sense * (extreme - reach) > FOLD_DEPTH;
    sense = turned ? -sense : sense;
    folds += turned && sense > 0;
    extreme = reach > 0 && sense * (reach - extreme) > 0 ? reach : extreme;
  }
  return folds;
}

static Hem loop_measure(const EdgeEnds *ends) {
  Hem hem = {.lowest = INFINITY, .highest = -INFINITY, .folds = folds_count(ends)};
  for (size_t e = 0; e < ends->count; e++) {
    const EdgeEnd *end = &ends->items[e];
    const double length = vec_length(vec_sub(end->other, end->at)) / 2;
    hem.girth += length;
    hem.mean += hem.girth > 0 ? length / hem.girth * (end->at.z - hem.mean) : 0;
    hem.lowest = fmin(hem.lowest, end->at.z);
    hem.highest = fmax(hem.highest, end->at.z);
  }
  return hem;
}

bool surface_measure_hem(const Surface *surface, Hem *hem, Error *error) {
  size_t edges = 0, lowest = 0, kept = 0;
  for (size_t s = 0; s < surface->sheet_count; s++) {
    edges += 3 * surface->sheets[s].triangle_count;
  }
  EdgeEnds ends = {0};
  uint32_t *loops = sets_create(edges);
  const bool ok = loops && free_ends_list(surface, &ends);
  for (size_t e = 1; ok && e < ends.count; e++) {
    if (vec_equals(ends.items[e].at, ends.items[e - 1].at)) {
      sets_join(loops, ends.items[e].edge, ends.items[e - 1].edge);
    }
    lowest = ends.items[e].at.z < ends.items[lowest].at.z ? e : lowest;
  }
  const uint32_t loop = ok && ends.count > 0 ? sets_find(loops, ends.items[lowest].edge) : 0;
  for (size_t e = 0; ok && e < ends.count; e++) {
    const EdgeEnd end = ends.items[kept] = ends.items[e];
    kept += sets_find(loops, end.edge) == loop;
  }
  ends.count = kept;
  *hem = kept > 0 ? loop_measure(&ends) : (Hem){0};
  free(ends.items);
  free(loops);
  return ok || error_memory(error);
}
