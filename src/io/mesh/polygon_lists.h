/* Polygons without texture coordinates, for a reader that cannot count them beforehand. */
#pragma once

#include "base/list.h"
#include "model/polygons.h"

/* Start with `{0}`. */
typedef struct {
  LIST(Vec3) points;
  LIST(Corner) corners;
  LIST(Face) faces;
} PolygonLists;

/* A face of these points. False if memory ran out. */
static inline bool lists_add_face(PolygonLists *lists, const uint32_t *points, size_t count,
                                  int line) {
  if (!LIST_ADD(lists->faces, (Face){lists->corners.count, count, line}) ||
      !LIST_RESERVE(lists->corners, lists->corners.count + count)) {
    return false;
  }
  for (size_t k = 0; k < count; k++) {
    lists->corners.items[lists->corners.count++] = (Corner){points[k], NO_UV};
  }
  return true;
}

/* The triangle of a strip that ends at `last`, which is 2 or more. Every other one is turned over.
 */
static inline bool lists_add_strip_triangle(PolygonLists *lists, const uint32_t *strip, size_t last,
                                            int line) {
  const size_t odd = last % 2;
  return lists_add_face(
      lists, (uint32_t[]){strip[last - 2 + odd], strip[last - 1 - odd], strip[last]}, 3, line);
}

/* The polygons take over the memory. */
static inline Polygons lists_polygons(const PolygonLists *lists) {
  return (Polygons){.points = lists->points.items,
                    .corners = lists->corners.items,
                    .faces = lists->faces.items,
                    .count = {lists->points.count, 0, lists->corners.count, lists->faces.count}};
}
