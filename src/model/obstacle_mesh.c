/* Finding a mesh's sharp edges. */
#include "model/obstacle_mesh.h"

#include "base/list.h"
#include "base/unit_factors.h"

/* An edge is sharp if the surface turns by more than this across it. */
static const double SHARP_TURN = 30 * DEGREE;

/* One side of a triangle, and the corner that faces it. */
typedef struct {
  uint32_t low, high, apex;
} TriangleSide;

static int sides_compare(const void *left, const void *right) {
  const TriangleSide *a = left, *b = right;
  return a->low != b->low     ? (a->low < b->low ? -1 : 1)
         : a->high != b->high ? (a->high < b->high ? -1 : 1)
                              : (a->apex > b->apex) - (a->apex < b->apex);
}

static int lengths_compare(const void *left, const void *right) {
  const SharpEdge *a = left, *b = right;
  return a->length != b->length ? (a->length > b->length ? -1 : 1)
                                : (a->number > b->number) - (a->number < b->number);
}

static TriangleSide *sides_sorted(const ObstacleMesh *mesh) {
  TriangleSide *sides = calloc(3 * mesh->triangle_count + 1, sizeof *sides);
  for (size_t k = 0; sides && k < 3 * mesh->triangle_count; k++) {
    const uint32_t *corner = mesh->triangles[k / 3].corner;
    const uint32_t a = corner[k % 3], b = corner[(k + 1) % 3];
    sides[k] = (TriangleSide){a < b ? a : b, a < b ? b : a, corner[(k + 2) % 3]};
  }
  if (sides) {
    qsort(sides, 3 * mesh->triangle_count, sizeof *sides, sides_compare);
  }
  return sides;
}

/* The unit vector from an edge into a face, square to the edge. */
static Vec3 into_face(const SharpEdge *edge, Vec3 apex) {
  const Vec3 arm = vec_sub(apex, edge->from);
  return vec_unit(vec_add_scaled(arm, -vec_dot(arm, edge->along), edge->along));
}

bool obstacle_mesh_find_sharp_edges(ObstacleMesh *mesh) {
  if (mesh->shape_count > 1) {
    return true;
  }
  TriangleSide *sides = sides_sorted(mesh);
  const size_t count = 3 * mesh->triangle_count;
  bool ok = sides != NULL;
  for (size_t first = 0, last = 0; ok && first < count; first = ++last) {
    while (last + 1 < count && sides[last + 1].low == sides[first].low &&
           sides[last + 1].high == sides[first].high) {
      last++;
    }
    const Vec3 from = mesh->points[sides[first].low],
               way = vec_sub(mesh->points[sides[first].high], from);
    SharpEdge edge = {from, vec_unit(way), .length = vec_length(way), .number = first};
    const Vec3 a = into_face(&edge, mesh->points[sides[first].apex]),
               b = into_face(&edge, mesh->points[sides[last].apex]);
    edge.outward = vec_unit(vec_scale(vec_add(a, b), -1));
    const bool has_faces = vec_length(a) > 0 && vec_length(b) > 0 && last <= first + 1;
    ok = !(has_faces && vec_dot(a, b) > -cos(SHARP_TURN)) || LIST_ADD(mesh->sharp_edges, edge);
  }
  free(sides);
  if (ok && mesh->sharp_edges.count > 0) {
    qsort(mesh->sharp_edges.items, mesh->sharp_edges.count, sizeof(SharpEdge), lengths_compare);
  }
  return ok;
}
