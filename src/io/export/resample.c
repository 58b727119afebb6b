/* Point location: the reference's vertices are sorted into buckets, and each triangle visits the
 * buckets that it covers. So the work is linear, however unequal the triangles. */
#include "io/export/resample.h"

#include <stdlib.h>

#include "model/pattern/bucket_grid.h"

/* The two sides of a slit have the same flat coordinates. So a vertex is looked for this far
 * towards the middle of one of its own triangles. */
static const double NUDGE = 0.02;
static const double FIRST_MARGIN = 0.1, MARGIN_GROWTH = 4; /* of a triangle's size */
static const double LEAST_BARYCENTRIC = -1;                /* limits extrapolation from a sliver */
static const double LEAST_BUCKET = 1e-9;                   /* m */
enum { MOST_PASSES = 12 };

typedef struct {
  Flat place;      /* nudged */
  double area;     /* of the triangle that it was nudged into */
  double distance; /* to the nearest triangle so far, squared */
  const Triangle *nearest;
} PointQuery;

typedef struct {
  PointQuery *queries; /* [count] */
  size_t count;
  FlatBox box;          /* of their places */
  BucketGrid unlocated; /* those that had no triangle when this pass began */
} PointLocator;

typedef struct {
  Flat corner[3];
  double area; /* twice over, and negative if clockwise */
} FlatTriangle;

static Flat vertex_flat(const Vertex *vertex) {
  return (Flat){vertex->flat[WARP], vertex->flat[WEFT]};
}

static FlatTriangle triangle_flatten(const Sheet *sheet, const Triangle *triangle) {
  FlatTriangle flat;
  for (int k = 0; k < 3; k++) {
    flat.corner[k] = vertex_flat(&sheet->vertices[triangle->corner[k]]);
  }
  flat.area = flat_wedge(flat.corner[0], flat.corner[1], flat.corner[2]);
  return flat;
}

/* Squared, and 0 inside. */
static double triangle_distance(const FlatTriangle *flat, Flat place) {
  double least = INFINITY;
  for (int k = 0; k < 3; k++) {
    const Flat from = flat->corner[k], to = flat->corner[(k + 1) % 3];
    if (flat_wedge(place, from, to) * flat->area < 0) {
      least = fmin(least, segment_distance_squared(from, to, place));
    }
  }
  return isinf(least) ? 0 : least;
}

static void queries_place(PointLocator *locator, const Sheet *reference) {
  PointQuery *queries = locator->queries;
  for (size_t v = 0; v < locator->count; v++) {
    queries[v] = (PointQuery){.place = vertex_flat(&reference->vertices[v]), .distance = INFINITY};
  }
  for (size_t t = 0; t < reference->triangle_count; t++) {
    const FlatTriangle flat = triangle_flatten(reference, &reference->triangles[t]);
    const Flat middle =
        flat_mix(flat_mix(flat.corner[0], flat.corner[1], 0.5), flat.corner[2], 1. / 3);
    for (int k = 0; k < 3; k++) {
      PointQuery *query = &queries[reference->triangles[t].corner[k]];
      if (fabs(flat.area) > query->area) {
        query->area = fabs(flat.area);
        query->place = flat_mix(flat.corner[k], middle, NUDGE);
      }
    }
  }
  locator->box = EMPTY_FLAT_BOX;
  for (size_t v = 0; v < locator->count; v++) {
    locator->box = flat_box_with(locator->box, queries[v].place);
  }
}

/* This and the next are false if memory ran out. */
static bool pass_begin(PointLocator *locator) {
  buckets_free(&locator->unlocated);
  bool ok = buckets_init(&locator->unlocated, locator->box, LEAST_BUCKET, locator->count);
  for (size_t v = 0; ok && v < locator->count; v++) {
    const PointQuery *query = &locator->queries[v];
    ok = query->nearest ||
         buckets_add(&locator->unlocated, (FlatBox){query->place, query->place}, v);
  }
  return ok;
}

static bool triangle_test(PointLocator *locator, const Sheet *sheet, const Triangle *triangle,
                          double margin) {
  const FlatTriangle flat = triangle_flatten(sheet, triangle);
  if (flat.area == 0) {
    return true;
  }
  const FlatBox box =
      flat_box_with(flat_box_around(flat.corner[0], flat.corner[1], 0), flat.corner[2]);
  const double reach = margin * flat_distance(box.low, box.high);
  if (!buckets_find(&locator->unlocated, flat_box_around(box.low, box.high, reach))) {
    return false;
  }
  for (size_t f = 0; f < locator->unlocated.found.count; f++) {
    PointQuery *query = &locator->queries[locator->unlocated.found.items[f]];
    const double distance = query->distance > 0 ? triangle_distance(&flat, query->place) : 0;
    if (distance < query->distance && distance <= reach * reach) {
      query->distance = distance;
      query->nearest = triangle;
    }
  }
  return true;
}

static Vec3 position_in(const Sheet *sheet, const Triangle *triangle, Flat place) {
  const FlatTriangle flat = triangle_flatten(sheet, triangle);
  Vec3 sum = {0, 0, 0};
  double total = 0;
  for (int k = 0; k < 3; k++) {
    const double area = flat_wedge(place, flat.corner[(k + 1) % 3], flat.corner[(k + 2) % 3]);
    const double weight = fmax(area / flat.area, LEAST_BARYCENTRIC);
    sum = vec_add_scaled(sum, weight, sheet->vertices[triangle->corner[k]].position);
    total += weight;
  }
  return vec_scale(sum, 1 / total);
}

static bool sheets_match(const Sheet *a, const Sheet *b) {
  bool same = a->vertex_count == b->vertex_count;
  for (size_t v = 0; same && v < a->vertex_count; v++) {
    same = a->vertices[v].flat[WARP] == b->vertices[v].flat[WARP] &&
           a->vertices[v].flat[WEFT] == b->vertices[v].flat[WEFT];
  }
  return same;
}

static bool queries_locate(PointLocator *locator, const Sheet *sheet, const char *name,
                           Error *error) {
  double margin = FIRST_MARGIN;
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    bool ok = pass_begin(locator);
    if (ok && locator->unlocated.entries.count == 0) {
      return true;
    }
    for (size_t t = 0; ok && t < sheet->triangle_count; t++) {
      ok = triangle_test(locator, sheet, &sheet->triangles[t], margin);
    }
    if (!ok) {
      return error_memory(error);
    }
    margin *= MARGIN_GROWTH;
  }
  return error_fail(error, "a frame holds no part of the cloth '%s'", name);
}

bool sheet_resample(const Sheet *sheet, const Sheet *reference, Vec3 *positions, Error *error) {
  const size_t count = reference->vertex_count;
  if (count == 0 || sheets_match(sheet, reference)) {
    for (size_t v = 0; v < count; v++) {
      positions[v] = sheet->vertices[v].position;
    }
    return true;
  }
  PointLocator locator = {.queries = calloc(count, sizeof *locator.queries), .count = count};
  if (!locator.queries) {
    return error_memory(error);
  }
  queries_place(&locator, reference);
  const bool ok = queries_locate(&locator, sheet, reference->name, error);
  for (size_t v = 0; ok && v < count; v++) {
    positions[v] =
        position_in(sheet, locator.queries[v].nearest, vertex_flat(&reference->vertices[v]));
  }
  buckets_free(&locator.unlocated);
  free(locator.queries);
  return ok;
}

bool surface_resample(const Surface *surface, const Surface *reference, const char *path,
                      Vec3 *positions, Error *error) {
  bool ok = surface->sheet_count == reference->sheet_count ||
            error_fail(error, "%s: this frame is from another scene", path);
  for (size_t s = 0; ok && s < surface->sheet_count; s++) {
    ok = sheet_resample(&surface->sheets[s], &reference->sheets[s], positions, error);
    positions += reference->sheets[s].vertex_count;
  }
  return ok;
}
