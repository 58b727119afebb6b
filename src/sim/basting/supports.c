#include "sim/basting/supports.h"

#include "base/disjoint_sets.h"
#include "sim/basting/stitch_order.h"

/* In cells: how near the top a point is held, and the most that it is raised in a step. */
static const float TOP = 1.5F, MOST_SUPPORT = 0.1F;
/* A shoulder lies within this share of the body's size from the thread, and is at least so level.
 */
static const float SHOULDER_REACH = 0.04F, LEVEL = 0.6F;
/* A thread that rises by this share of its length hangs one piece from another. */
static const float STEEP = 0.4F;

static bool stitch_is_on_shoulder(const BastedMesh *mesh, const BastingStitch *stitch,
                                  const TriangleTree *body, Point3 up) {
  const float reach =
      SHOULDER_REACH * point_length(body->nodes.items->high - body->nodes.items->low);
  const Point3 thread = stitch_thread(mesh, stitch),
               middle = point_carried(mesh, stitch->ends[0]) + thread / 2,
               above = middle + reach * up;
  const NearestPoint nearest = triangle_tree_nearest(body, above, 2 * reach);
  return point_length(thread) > reach && point_dot(point_unit(above - nearest.place), up) > LEVEL &&
         triangle_tree_blocks(body, above, middle - reach * up) &&
         triangle_tree_winding(body, above) == 0;
}

static bool support_add(Supports *supports, const BastedMesh *mesh, uint32_t point, Point3 up) {
  return LIST_ADD(*supports, (Support){point, point_dot(mesh->positions.items[point], up)});
}

/* Adds the points that other pieces hang from. A collar or a hood lies above the supports that
 * there are, and is to come down. */
static bool hangers_add(Supports *supports, const BastedMesh *mesh, Point3 up) {
  float level = supports->count > 0 ? 0 : -INFINITY;
  for (size_t s = 0; s < supports->count; s++) {
    level += supports->items[s].height / (float)supports->count;
  }
  bool ok = true;
  for (size_t s = 0; ok && s < mesh->stitches.count; s++) {
    const uint32_t *ends = mesh->stitches.items[s].ends;
    const Point3 thread = stitch_thread(mesh, &mesh->stitches.items[s]);
    const float rise = point_dot(thread, up);
    const uint32_t upper = ends[rise > 0];
    if (fabsf(rise) > STEEP * point_length(thread) &&
        point_dot(point_carried(mesh, upper), up) < level &&
        mesh->points.items[ends[0]].piece != mesh->points.items[ends[1]].piece) {
      ok = support_add(supports, mesh, upper, up);
    }
  }
  return ok;
}

/* A garment is the pieces that are sewn together. One that has shoulders is given no top. */
bool supports_list(Supports *supports, const BastedMesh *mesh, const TriangleTree *body,
                   Point3 up) {
  const BastedPoint *points = mesh->points.items;
  uint32_t *garments = sets_create(mesh->scene->cloth_count);
  float *tops = malloc(mesh->scene->cloth_count * sizeof *tops);
  bool ok = garments && tops;
  for (size_t c = 0; ok && c < mesh->scene->cloth_count; c++) {
    tops[c] = -INFINITY;
  }
  for (size_t s = 0; ok && s < mesh->stitches.count; s++) {
    const uint32_t *ends = mesh->stitches.items[s].ends;
    sets_join(garments, points[ends[0]].piece, points[ends[1]].piece);
  }
  for (size_t s = 0; ok && s < mesh->stitches.count; s++) {
    const uint32_t *ends = mesh->stitches.items[s].ends;
    if (stitch_is_on_shoulder(mesh, &mesh->stitches.items[s], body, up)) {
      tops[sets_find(garments, points[ends[0]].piece)] = INFINITY;
      ok = support_add(supports, mesh, ends[0], up) && support_add(supports, mesh, ends[1], up);
    }
  }
  for (size_t k = 0; ok && k < mesh->vertices.count; k++) {
    const uint32_t point = mesh->vertices.items[k];
    float *top = &tops[sets_find(garments, points[point].piece)];
    *top = greater(*top, point_dot(mesh->positions.items[point], up));
  }
  for (size_t k = 0; ok && k < mesh->vertices.count; k++) {
    const uint32_t point = mesh->vertices.items[k];
    ok = point_dot(mesh->positions.items[point], up) <
             tops[sets_find(garments, points[point].piece)] - TOP * mesh->coarsest ||
         support_add(supports, mesh, point, up);
  }
  free(garments);
  free(tops);
  return ok && hangers_add(supports, mesh, up);
}

void supports_project(const Supports *supports, BastedMesh *mesh, Point3 up) {
  for (size_t s = 0; s < supports->count; s++) {
    const Support support = supports->items[s];
    const float sag = support.height - point_dot(point_carried(mesh, support.point), up);
    point_move(mesh, support.point, (float)clamp(sag, 0, MOST_SUPPORT * mesh->finest) * up);
  }
}
