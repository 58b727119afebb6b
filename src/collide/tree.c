#include "collide/tree.h"

#include <stdlib.h>

/* A triangle or an edge, to be sorted. */
typedef struct {
  double key;
  uint32_t number;
} Keyed;

static int keyed_compare(const void *left, const void *right) {
  const Keyed *a = left, *b = right;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                          : (a->number > b->number) - (a->number < b->number);
}

static void sort_lengthwise(const Point3 *middles, Keyed *triangles, size_t count) {
  const Point3 first = middles[triangles[0].number];
  Spread range = {first, first};
  for (size_t t = 1; t < count; t++) {
    range = spread_join(range, spread_of(first, middles[triangles[t].number]));
  }
  const Point3 size = range.high - range.low;
  const int axis = size[0] == point_largest(size) ? 0 : size[1] == point_largest(size) ? 1 : 2;
  for (size_t t = 0; t < count; t++) {
    triangles[t].key = middles[triangles[t].number][axis];
  }
  qsort(triangles, count, sizeof *triangles, keyed_compare);
}

/* There is room for every branch. */
// NOLINTNEXTLINE(misc-no-recursion): a quarter as many each time
static Part tree_grow(Skin *skin, size_t first, const Point3 *middles, Keyed *triangles,
                      size_t count) {
  if (count == 1) {
    return FACET_PART | (Part)(first + triangles[0].number);
  }
  const size_t half = count / 2, cuts[5] = {0, half / 2, half, (half + count) / 2, count};
  sort_lengthwise(middles, triangles, count);
  sort_lengthwise(middles, triangles, half);
  sort_lengthwise(middles, triangles + half, count - half);
  Branch branch = {.facet_count = (uint32_t)count};
  for (int k = 0; k < 4; k++) {
    if (cuts[k] < cuts[k + 1]) {
      branch.children[branch.child_count++] =
          tree_grow(skin, first, middles, triangles + cuts[k], cuts[k + 1] - cuts[k]);
    }
  }
  skin->branches.items[skin->branches.count] = branch;
  return (Part)skin->branches.count++;
}

/* Gives each edge to the first triangle that has it. `sides` has room for three to a triangle. */
static void edges_assign(const Skin *skin, size_t first, Keyed *sides) {
  static const int SIDE_EDGES[3] = {EDGE_BOTTOM, EDGE_RIGHT, EDGE_DIAGONAL};
  Facet *facets = skin->facets.items + first;
  const size_t count = 3 * (skin->facets.count - first);
  for (size_t s = 0; s < count; s++) {
    const int *ends = EDGE_CORNERS[SIDE_EDGES[s % 3]];
    const uint32_t *corners = facets[s / 3].corners;
    const double a = corners[ends[0]], b = corners[ends[1]];
    sides[s] = (Keyed){fmin(a, b) * (double)skin->vertices.count + fmax(a, b), (uint32_t)s};
  }
  qsort(sides, count, sizeof *sides, keyed_compare);
  for (size_t s = 0; s < count; s++) {
    if (s == 0 || sides[s].key != sides[s - 1].key) {
      facets[sides[s].number / 3].features |= 1U
                                              << (FIRST_EDGE_BIT + SIDE_EDGES[sides[s].number % 3]);
    }
  }
}

bool triangles_arrange(Skin *skin, size_t first, const Point3 *middles, Part *root) {
  const size_t count = skin->facets.count - first;
  Keyed *ranking = calloc(3 * count, sizeof *ranking);
  const bool ok = ranking && LIST_RESERVE(skin->branches, skin->branches.count + count);
  if (ok) {
    edges_assign(skin, first, ranking);
    for (size_t t = 0; t < count; t++) {
      ranking[t].number = (uint32_t)t;
    }
    *root = tree_grow(skin, first, middles, ranking, count);
  }
  free(ranking);
  return ok;
}
