/* The reference's vertices are sorted into buckets, and each triangle visits the buckets that it
 * covers. So the work is linear, however unequal the triangles. */
#include "io/export/resample.h"

#include <stdlib.h>

#include "base/scalar.h"
#include "model/pattern/buckets.h"

/* The two lips of a slit have the same flat coordinates. So a vertex is looked for this far towards
 * the middle of one of its own triangles. */
static const double NUDGE = 0.02;
static const double FIRST_MARGIN = 0.1, MARGIN_GROWTH = 4; /* of a triangle's size */
static const double LEAST_SHARE = -1;    /* of a corner: a sliver is not carried on further */
static const double LEAST_BUCKET = 1e-9; /* m */
enum { MOST_ROUNDS = 12 };

typedef struct {
  Flat place;      /* nudged */
  double area;     /* of the triangle that it was nudged into */
  double distance; /* to the nearest triangle so far, squared */
  const Triangle *nearest;
} Query;

typedef struct {
  Query *queries; /* [count] */
  size_t count;
  FlatBox box;     /* of their places */
  Buckets waiting; /* those that had no triangle when this round began */
} Search;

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

static double corner_share(const FlatTriangle *flat, int corner, Flat place) {
  return flat_wedge(place, flat->corner[(corner + 1) % 3], flat->corner[(corner + 2) % 3]) /
         flat->area;
}

/* Squared, and 0 inside. */
static double triangle_distance(const FlatTriangle *flat, Flat place) {
  double least = INFINITY;
  for (int k = 0; k < 3; k++) {
    const Flat from = flat->corner[k], to = flat->corner[(k + 1) % 3];
    if (flat_wedge(place, from, to) * flat->area < 0) {
      const Flat side = flat_sub(to, from), arm = flat_sub(place, from);
      const Flat gap =
          flat_add_scaled(arm, -clamp(flat_dot(arm, side) / flat_dot(side, side), 0, 1), side);
      least = fmin(least, flat_dot(gap, gap));
    }
  }
  return isinf(least) ? 0 : least;
}

static void queries_place(Search *search, const Sheet *reference) {
  Query *queries = search->queries;
  for (size_t v = 0; v < search->count; v++) {
    queries[v] = (Query){.place = vertex_flat(&reference->vertices[v]), .distance = INFINITY};
  }
  for (size_t t = 0; t < reference->triangle_count; t++) {
    const FlatTriangle flat = triangle_flatten(reference, &reference->triangles[t]);
    const Flat middle =
        flat_mix(flat_mix(flat.corner[0], flat.corner[1], 0.5), flat.corner[2], 1. / 3);
    for (int k = 0; k < 3; k++) {
      Query *query = &queries[reference->triangles[t].corner[k]];
      if (fabs(flat.area) > query->area) {
        query->area = fabs(flat.area);
        query->place = flat_mix(flat.corner[k], middle, NUDGE);
      }
    }
  }
  search->box = EMPTY_FLAT_BOX;
  for (size_t v = 0; v < search->count; v++) {
    search->box = flat_box_with(search->box, queries[v].place);
  }
}

/* This and the next are false if memory ran out. */
static bool round_begin(Search *search) {
  buckets_free(&search->waiting);
  bool ok = buckets_init(&search->waiting, search->box, LEAST_BUCKET, search->count);
  for (size_t v = 0; ok && v < search->count; v++) {
    const Query *query = &search->queries[v];
    ok = query->nearest || buckets_add(&search->waiting, (FlatBox){query->place, query->place}, v);
  }
  return ok;
}

static bool triangle_offer(Search *search, const Sheet *sheet, const Triangle *triangle,
                           double margin) {
  const FlatTriangle flat = triangle_flatten(sheet, triangle);
  if (flat.area == 0) {
    return true;
  }
  const FlatBox box =
      flat_box_with(flat_box_around(flat.corner[0], flat.corner[1], 0), flat.corner[2]);
  const double reach = margin * flat_distance(box.low, box.high);
  if (!buckets_find(&search->waiting, flat_box_around(box.low, box.high, reach))) {
    return false;
  }
  for (size_t f = 0; f < search->waiting.found.count; f++) {
    Query *query = &search->queries[search->waiting.found.items[f]];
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
    const double share = fmax(corner_share(&flat, k, place), LEAST_SHARE);
    sum = vec_add_scaled(sum, share, sheet->vertices[triangle->corner[k]].position);
    total += share;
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

static bool queries_answer(Search *search, const Sheet *sheet, const char *name, Error *error) {
  double margin = FIRST_MARGIN;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    bool ok = round_begin(search);
    if (ok && search->waiting.listings.count == 0) {
      return true;
    }
    for (size_t t = 0; ok && t < sheet->triangle_count; t++) {
      ok = triangle_offer(search, sheet, &sheet->triangles[t], margin);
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
  Search search = {.queries = calloc(count, sizeof *search.queries), .count = count};
  if (!search.queries) {
    return error_memory(error);
  }
  queries_place(&search, reference);
  const bool ok = queries_answer(&search, sheet, reference->name, error);
  for (size_t v = 0; ok && v < count; v++) {
    positions[v] =
        position_in(sheet, search.queries[v].nearest, vertex_flat(&reference->vertices[v]));
  }
  buckets_free(&search.waiting);
  free(search.queries);
  return ok;
}
