#include "collide/clefts.h"

#include <string.h>

#include "collide/triangle_tree.h"

/* As shares of the body's size: the deepest overlap that is undone, and the step off its skin. */
static const float DEEPEST = 0.03F, SKIN = 1e-4F;
/* Walls face each other if the cosine of their normals is below this. */
static const float FACING = -0.5F;
/* A dent spreads to each neighbour at this share of its depth. */
static const float SPREAD = 0.5F;
enum { ROUNDS = 4 };

typedef struct {
  TriangleTree tree;
  Point3 *normals; /* [points]: outward */
  float *dents;    /* [2 points]: m; as found, and once spread */
} CleftWork;

static void normals_find(CleftWork *work) {
  const TriangleTree *tree = &work->tree;
  float volume = 0;
  memset(work->normals, 0, tree->points.count * sizeof *work->normals);
  for (size_t t = 0; t < tree->triangles.count; t++) {
    Point3 at[3];
    tree_corners(tree, &tree->triangles.items[t], at);
    const Point3 area = point_cross(at[1] - at[0], at[2] - at[0]);
    volume += point_dot(area, at[0]);
    for (int k = 0; k < 3; k++) {
      work->normals[tree->triangles.items[t].corner[k]] += area;
    }
  }
  for (size_t p = 0; p < tree->points.count; p++) {
    work->normals[p] = copysignf(1, volume) * point_unit(work->normals[p]);
  }
}

/* Its half of what the cleft lacks. A point that is buried looks back for the other wall. */
static float dent_find(const CleftWork *work, size_t point, float width) {
  const TriangleTree *tree = &work->tree;
  const float size = point_length(tree->nodes.items->high - tree->nodes.items->low);
  const Point3 normal = work->normals[point], at = tree->points.items[point];
  const bool buried = triangle_tree_winding(tree, at + SKIN * size * normal) != 0;
  const Point3 way = buried ? -normal : normal;
  const NearestPoint wall = triangle_tree_first_hit(tree, at + SKIN * size * way,
                                                    at + (buried ? DEEPEST * size : width) * way);
  return wall.triangle && point_dot(work->normals[wall.triangle->corner[0]], normal) < FACING
             ? (width + (buried ? wall.distance : -wall.distance)) / 2
             : 0;
}

static bool shape_press(CleftWork *work, Vec3 *points, float width) {
  TriangleTree *tree = &work->tree;
  const size_t count = tree->points.count;
  float *spread = work->dents + count;
  for (size_t p = 0; p < count; p++) {
    tree->points.items[p] = point_from(points[p]);
  }
  if (!triangle_tree_build(tree)) {
    return false;
  }
  normals_find(work);
  for (size_t p = 0; p < count; p++) {
    spread[p] = work->dents[p] = dent_find(work, p, width);
  }
  for (size_t k = 0; k < 3 * tree->triangles.count; k++) {
    const uint32_t *corner = tree->triangles.items[k / 3].corner;
    spread[corner[k % 3]] =
        greater(spread[corner[k % 3]], SPREAD * work->dents[corner[(k + 1) % 3]]);
  }
  for (size_t p = 0; p < count; p++) {
    points[p] = vec_add_scaled(points[p], -spread[p], point_vec(work->normals[p]));
  }
  return true;
}

bool mesh_open_clefts(ObstacleMesh *mesh, double width) {
  CleftWork work = {.normals = calloc(mesh->point_count + 1, sizeof(Point3)),
                    .dents = calloc(2 * mesh->point_count + 1, sizeof(float))};
  bool ok = work.normals && work.dents && LIST_RESIZE(work.tree.points, mesh->point_count);
  for (size_t t = 0; ok && t < mesh->triangle_count; t++) {
    ok = LIST_ADD(work.tree.triangles, mesh->triangles[t]);
  }
  for (size_t k = 0; ok && k < ROUNDS * mesh->shape_count; k++) {
    ok = shape_press(&work, mesh->points + k / ROUNDS * mesh->point_count, (float)width);
  }
  triangle_tree_free(&work.tree);
  free(work.normals);
  free(work.dents);
  return ok;
}
