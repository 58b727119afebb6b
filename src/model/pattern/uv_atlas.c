#include "model/pattern/uv_atlas.h"

#include <stdlib.h>

#include "base/diagnostics.h"
#include "base/scalar.h"
#include "model/ear_clipping.h"

static bool triangle_add(UvAtlas *atlas, const Polygons *polygons, Triangle triangle, int line,
                         const char *path, Error *error) {
  HalfEdge *edges = &atlas->edges[atlas->count];
  for (int k = 0; k < 3; k++) {
    const Corner corner = polygons->corners[triangle.corner[k]];
    if (corner.uv == NO_UV) {
      return error_in_file(error, path, line,
                           "this face has no texture coordinates; a garment needs them as its flat "
                           "pattern, so export it with UVs");
    }
    const Uv uv = polygons->uvs[corner.uv];
    edges[k] = (HalfEdge){
        polygons->points[corner.point], {uv.u, uv.v}, NO_HALF_EDGE, NO_HALF_EDGE, .line = line};
  }
  for (uint32_t k = 0; k < 3; k++) {
    if (vec_equals(edges[k].point, edges[half_edge_next(k)].point)) {
      return true;
    }
  }
  const double wedge = flat_wedge(edges[0].uv, edges[1].uv, edges[2].uv);
  if (wedge < 0) {
    const HalfEdge second = edges[1];
    edges[1] = edges[2];
    edges[2] = second;
    edges[0].flipped = true;
  }
  atlas->count += 3;
  return isnormal(wedge) ||
         error_in_file(error, path, line, "this face has no area in its texture coordinates");
}

static bool half_edges_list(UvAtlas *atlas, const Polygons *polygons, const char *path,
                            Error *error) {
  const size_t count = ears_count(polygons);
  Triangle *triangles = calloc(count, sizeof *triangles);
  atlas->edges = calloc(3 * count, sizeof *atlas->edges);
  if (!triangles || !atlas->edges) {
    free(triangles);
    return error_memory(error);
  }
  bool ok = ears_clip(polygons, triangles, error);
  const Triangle *next = triangles;
  for (const Face *face = polygons->faces; face < polygons->faces + polygons->count.faces; face++) {
    for (size_t k = 2; ok && k < face->count; k++) {
      ok = triangle_add(atlas, polygons, *next++, face->line, path, error);
    }
  }
  free(triangles);
  return ok && (atlas->count > 0 || error_in_file(error, path, 0, "no face has any area"));
}

/* Sort key of a half-edge: its two ends in space, the lesser first. */
typedef struct {
  Vec3 ends[2];
  uint32_t edge;
} EdgeKey;

static int point_compare(Vec3 a, Vec3 b) {
  const double difference = a.x != b.x ? a.x - b.x : a.y != b.y ? a.y - b.y : a.z - b.z;
  return COMPARE(difference, 0);
}

static int key_compare(const void *left, const void *right) {
  const EdgeKey *a = left, *b = right;
  const int first = point_compare(a->ends[0], b->ends[0]);
  return first != 0 ? first : point_compare(a->ends[1], b->ends[1]);
}

static bool corners_equal(const HalfEdge *a, const HalfEdge *b) {
  return vec_equals(a->point, b->point) && a->uv.x == b->uv.x && a->uv.y == b->uv.y;
}

static bool twins_find(UvAtlas *atlas, EdgeKey *keys, const char *path, Error *error) {
  HalfEdge *edges = atlas->edges;
  for (uint32_t s = 0; s < atlas->count; s++) {
    const Vec3 from = edges[s].point, to = edges[half_edge_next(s)].point;
    keys[s] = point_compare(from, to) < 0 ? (EdgeKey){{from, to}, s} : (EdgeKey){{to, from}, s};
  }
  qsort(keys, atlas->count, sizeof *keys, key_compare);
  for (size_t k = 1; k < atlas->count; k++) {
    const uint32_t a = keys[k - 1].edge, b = keys[k].edge;
    if (key_compare(&keys[k - 1], &keys[k]) != 0) {
      continue;
    }
    if (edges[a].twin != NO_HALF_EDGE) {
      return error_in_file(error, path, edges[b].line,
                           "this face shares an edge with two others, and a seam joins only two");
    }
    edges[a].twin = b;
    edges[b].twin = a;
    edges[a].joined = edges[b].joined = corners_equal(&edges[a], &edges[half_edge_next(b)]) &&
                                        corners_equal(&edges[b], &edges[half_edge_next(a)]);
  }
  return true;
}

/* Flood fill. `stack` has room for every half-edge. */
static void islands_number(UvAtlas *atlas, EdgeKey *stack) {
  HalfEdge *edges = atlas->edges;
  for (uint32_t start = 0; start < atlas->count; start += 3) {
    size_t count = edges[start].island == NO_HALF_EDGE;
    atlas->island_count += count;
    stack[0].edge = start;
    while (count > 0) {
      uint32_t s = stack[--count].edge;
      for (; edges[s].island == NO_HALF_EDGE; s = half_edge_next(s)) {
        edges[s].island = (uint32_t)atlas->island_count - 1;
        if (edges[s].joined) {
          stack[count++].edge = edges[s].twin;
        }
      }
    }
  }
}

bool atlas_make(UvAtlas *atlas, const Polygons *polygons, const char *path, Error *error) {
  *atlas = (UvAtlas){0};
  if (!half_edges_list(atlas, polygons, path, error) || !atlas->edges) {
    return false;
  }
  EdgeKey *keys = calloc(atlas->count + 1, sizeof *keys);
  if (!keys) {
    return error_memory(error);
  }
  const bool ok = twins_find(atlas, keys, path, error);
  if (ok) {
    islands_number(atlas, keys);
  }
  free(keys);
  return ok;
}
