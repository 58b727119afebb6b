/* The reference's vertices are sorted into square bins, and each triangle visits the bins that it
 * covers. So the work is linear, however unequal the triangles. */
#include "export/resample.h"

#include <stdlib.h>

#include "base/box.h"
#include "base/scalar.h"

/* The two lips of a slit have the same flat coordinates. So a vertex is looked for this far towards
 * the middle of one of its own triangles. */
static const double NUDGE = 0.02;
static const double FIRST_MARGIN = 0.1, MARGIN_GROWTH = 4; /* of a triangle's size */
static const double LEAST_SHARE = -1; /* of a corner: a sliver is not carried on further */
enum { MOST_ROUNDS = 12 };

typedef struct Query Query;
struct Query {
  Vec3 place;      /* flat, and nudged */
  double area;     /* of the triangle that it was nudged into */
  double distance; /* to the nearest triangle so far */
  const Triangle *nearest;
  Query *next; /* in its bin */
};

typedef struct {
  Box box;
  double side; /* m */
  size_t columns, rows;
  Query **firsts; /* [rows][columns] */
} Bins;

typedef struct {
  Vec3 corner[3];
  double area; /* twice over, and negative if clockwise */
} Flat;

static Vec3 flat_point(const Vertex *vertex) {
  return (Vec3){vertex->flat[WARP], vertex->flat[WEFT], 0};
}

static double turn(Vec3 a, Vec3 b, Vec3 c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static Flat flat_of(const Sheet *sheet, const Triangle *triangle) {
  Flat flat;
  for (int k = 0; k < 3; k++) {
    flat.corner[k] = flat_point(&sheet->vertices[triangle->corner[k]]);
  }
  flat.area = turn(flat.corner[0], flat.corner[1], flat.corner[2]);
  return flat;
}

static double flat_share(const Flat *flat, int corner, Vec3 place) {
  return turn(place, flat->corner[(corner + 1) % 3], flat->corner[(corner + 2) % 3]) / flat->area;
}

/* Squared, and 0 inside. */
static double flat_distance(const Flat *flat, Vec3 place) {
  double least = INFINITY;
  for (int k = 0; k < 3; k++) {
    const Vec3 from = flat->corner[k], to = flat->corner[(k + 1) % 3];
    if (turn(place, from, to) * flat->area < 0) {
      const Vec3 side = vec_sub(to, from), arm = vec_sub(place, from);
      const Vec3 gap =
          vec_add_scaled(arm, -clamp(vec_dot(arm, side) / vec_dot(side, side), 0, 1), side);
      least = fmin(least, vec_dot(gap, gap));
    }
  }
  return isinf(least) ? 0 : least;
}

static void queries_place(Query *queries, const Sheet *reference) {
  for (size_t v = 0; v < reference->vertex_count; v++) {
    queries[v] = (Query){.place = flat_point(&reference->vertices[v]), .distance = INFINITY};
  }
  for (size_t t = 0; t < reference->triangle_count; t++) {
    const Flat flat = flat_of(reference, &reference->triangles[t]);
    const Vec3 middle =
        vec_mix(vec_mix(flat.corner[0], flat.corner[1], 0.5), flat.corner[2], 1. / 3);
    for (int k = 0; k < 3; k++) {
      Query *query = &queries[reference->triangles[t].corner[k]];
      if (fabs(flat.area) > query->area) {
        query->area = fabs(flat.area);
        query->place = vec_mix(flat.corner[k], middle, NUDGE);
      }
    }
  }
}

static size_t bin_along(const Bins *bins, double offset, size_t count) {
  return (size_t)clamp(offset / bins->side, 0, (double)count - 1);
}

/* Takes in the queries that have no triangle yet, and says how many they are. */
static size_t bins_fill(const Bins *bins, Query *queries, size_t count) {
  for (size_t k = 0; k < bins->rows * bins->columns; k++) {
    bins->firsts[k] = NULL;
  }
  size_t waiting = 0;
  for (Query *query = queries; query < queries + count; query++) {
    if (!query->nearest) {
      const Vec3 offset = vec_sub(query->place, bins->box.low);
      Query **first = &bins->firsts[bin_along(bins, offset.y, bins->rows) * bins->columns +
                                    bin_along(bins, offset.x, bins->columns)];
      query->next = *first;
      *first = query;
      waiting++;
    }
  }
  return waiting;
}

static bool bins_create(Bins *bins, const Query *queries, size_t count) {
  bins->box = box_empty();
  for (size_t k = 0; k < count; k++) {
    box_include(&bins->box, queries[k].place);
  }
  const Vec3 size = vec_sub(bins->box.high, bins->box.low);
  bins->side = fmax(sqrt(size.x * size.y / (double)count), (size.x + size.y) / (double)count);
  bins->columns = 1 + (size_t)clamp(size.x / bins->side, 0, (double)count);
  bins->rows = 1 + (size_t)clamp(size.y / bins->side, 0, (double)count);
  bins->firsts = calloc(bins->rows * bins->columns, sizeof(Query *));
  return bins->firsts != NULL;
}

static void triangle_offer(const Bins *bins, const Sheet *sheet, const Triangle *triangle,
                           double margin) {
  const Flat flat = flat_of(sheet, triangle);
  Box box = box_empty();
  for (int k = 0; k < 3; k++) {
    box_include(&box, vec_sub(flat.corner[k], bins->box.low));
  }
  const double reach = margin * box_diagonal(&box);
  const size_t left = bin_along(bins, box.low.x - reach, bins->columns),
               right = bin_along(bins, box.high.x + reach, bins->columns),
               top = bin_along(bins, box.high.y + reach, bins->rows);
  for (size_t row = bin_along(bins, box.low.y - reach, bins->rows); flat.area != 0 && row <= top;
       row++) {
    for (size_t column = left; column <= right; column++) {
      for (Query *query = bins->firsts[row * bins->columns + column]; query; query = query->next) {
        const double distance = query->distance > 0 ? flat_distance(&flat, query->place) : 0;
        if (distance < query->distance && distance <= reach * reach) {
          query->distance = distance;
          query->nearest = triangle;
        }
      }
    }
  }
}

static Vec3 position_in(const Sheet *sheet, const Triangle *triangle, Vec3 place) {
  const Flat flat = flat_of(sheet, triangle);
  Vec3 sum = {0, 0, 0};
  double total = 0;
  for (int k = 0; k < 3; k++) {
    const double share = fmax(flat_share(&flat, k, place), LEAST_SHARE);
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

/* False if some vertex is near no triangle. */
static bool queries_answer(Query *queries, size_t count, const Bins *bins, const Sheet *sheet) {
  double margin = FIRST_MARGIN;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    if (bins_fill(bins, queries, count) == 0) {
      return true;
    }
    for (size_t t = 0; t < sheet->triangle_count; t++) {
      triangle_offer(bins, sheet, &sheet->triangles[t], margin);
    }
    margin *= MARGIN_GROWTH;
  }
  return false;
}

bool sheet_resample(const Sheet *sheet, const Sheet *reference, Vec3 *positions, Error *error) {
  const size_t count = reference->vertex_count;
  if (count == 0 || sheets_match(sheet, reference)) {
    for (size_t v = 0; v < count; v++) {
      positions[v] = sheet->vertices[v].position;
    }
    return true;
  }
  Query *queries = calloc(count, sizeof *queries);
  if (!queries) {
    return error_memory(error);
  }
  queries_place(queries, reference);
  Bins bins;
  const bool ok = (bins_create(&bins, queries, count) || error_memory(error)) &&
                  (queries_answer(queries, count, &bins, sheet) ||
                   error_fail(error, "a frame holds no part of the cloth '%s'", reference->name));
  for (size_t v = 0; ok && v < count; v++) {
    positions[v] = position_in(sheet, queries[v].nearest, flat_point(&reference->vertices[v]));
  }
  free(bins.firsts);
  free(queries);
  return ok;
}
