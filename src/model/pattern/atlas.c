#include "model/pattern/atlas.h"

#include <stdlib.h>

#include "base/diagnostics.h"
#include "model/ear_clipping.h"

static bool triangle_add(Atlas *atlas, const Polygons *polygons, Triangle triangle, int line,
                         const char *path, Error *error) {
  Side *sides = &atlas->sides[atlas->count];
  for (int k = 0; k < 3; k++) {
    const Corner corner = polygons->corners[triangle.corner[k]];
    if (corner.uv == NO_UV) {
      return error_at(error, path, line,
                      "this face has no texture coordinates; a garment needs them as its flat "
                      "pattern, so export it with UVs");
    }
    const Uv uv = polygons->uvs[corner.uv];
    sides[k] = (Side){polygons->points[corner.point], {uv.u, uv.v}, NO_SIDE, NO_SIDE, .line = line};
  }
  for (uint32_t k = 0; k < 3; k++) {
    if (vec_equals(sides[k].point, sides[side_next(k)].point)) {
      return true;
    }
  }
  const double wedge = flat_wedge(sides[0].uv, sides[1].uv, sides[2].uv);
  if (wedge < 0) {
    const Side second = sides[1];
    sides[1] = sides[2];
    sides[2] = second;
    sides[0].flipped = true;
  }
  atlas->count += 3;
  return isnormal(wedge) ||
         error_at(error, path, line, "this face has no area in its texture coordinates");
}

static bool sides_list(Atlas *atlas, const Polygons *polygons, const char *path, Error *error) {
  const size_t count = ears_count(polygons);
  Triangle *triangles = calloc(count, sizeof *triangles);
  atlas->sides = calloc(3 * count, sizeof *atlas->sides);
  if (!triangles || !atlas->sides) {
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
  return ok && (atlas->count > 0 || error_at(error, path, 0, "no face has any area"));
}

/* A side by its two ends in space, the lesser first. */
typedef struct {
  Vec3 ends[2];
  uint32_t side;
} Link;

static int point_compare(Vec3 a, Vec3 b) {
  const double difference = a.x != b.x ? a.x - b.x : a.y != b.y ? a.y - b.y : a.z - b.z;
  return (difference > 0) - (difference < 0);
}

static int link_compare(const void *left, const void *right) {
  const Link *a = left, *b = right;
  const int first = point_compare(a->ends[0], b->ends[0]);
  return first != 0 ? first : point_compare(a->ends[1], b->ends[1]);
}

static bool corners_equal(const Side *a, const Side *b) {
  return vec_equals(a->point, b->point) && a->uv.x == b->uv.x && a->uv.y == b->uv.y;
}

static bool sides_mate(Atlas *atlas, Link *links, const char *path, Error *error) {
  Side *sides = atlas->sides;
  for (uint32_t s = 0; s < atlas->count; s++) {
    const Vec3 from = sides[s].point, to = sides[side_next(s)].point;
    links[s] = point_compare(from, to) < 0 ? (Link){{from, to}, s} : (Link){{to, from}, s};
  }
  qsort(links, atlas->count, sizeof *links, link_compare);
  for (size_t k = 1; k < atlas->count; k++) {
    const uint32_t a = links[k - 1].side, b = links[k].side;
    if (link_compare(&links[k - 1], &links[k]) != 0) {
      continue;
    }
    if (sides[a].mate != NO_SIDE) {
      return error_at(error, path, sides[b].line,
                      "this face shares an edge with two others, and a seam joins only two");
    }
    sides[a].mate = b;
    sides[b].mate = a;
    sides[a].joined = sides[b].joined = corners_equal(&sides[a], &sides[side_next(b)]) &&
                                        corners_equal(&sides[b], &sides[side_next(a)]);
  }
  return true;
}

/* `stack` has room for every side. */
static void islands_number(Atlas *atlas, Link *stack) {
  Side *sides = atlas->sides;
  for (uint32_t start = 0; start < atlas->count; start += 3) {
    size_t count = sides[start].island == NO_SIDE;
    atlas->island_count += count;
    stack[0].side = start;
    while (count > 0) {
      uint32_t s = stack[--count].side;
      for (; sides[s].island == NO_SIDE; s = side_next(s)) {
        sides[s].island = (uint32_t)atlas->island_count - 1;
        if (sides[s].joined) {
          stack[count++].side = sides[s].mate;
        }
      }
    }
  }
}

bool atlas_make(Atlas *atlas, const Polygons *polygons, const char *path, Error *error) {
  *atlas = (Atlas){0};
  if (!sides_list(atlas, polygons, path, error) || !atlas->sides) {
    return false;
  }
  Link *links = calloc(atlas->count + 1, sizeof *links);
  if (!links) {
    return error_memory(error);
  }
  const bool ok = sides_mate(atlas, links, path, error);
  if (ok) {
    islands_number(atlas, links);
  }
  free(links);
  return ok;
}
