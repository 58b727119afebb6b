#include "sim/basting/supports.h"

#include "base/disjoint_sets.h"
#include "sim/basting/stitch_order.h"

/* In cells: how near the top a point is held, and the most that it is raised in a step. */
static const float TOP = 1.5F, MOST_SUPPORT = 0.05F;
/* A shoulder lies within this share of the body's size from the thread, and is at least so level. */
static const float SHOULDER_REACH = 0.04F, LEVEL = 0.6F;

static bool stitch_is_on_shoulder(const BastedMesh *mesh, const BastingStitch *stitch,
                                  const TriangleTree *body, Point3 up) {
  const float reach = SHOULDER_REACH * point_length(body->nodes.items->high - body->nodes.items->low);
  const Point3 thread = stitch_thread(mesh, stitch),
               middle = point_carried(mesh, stitch->ends[0]) + thread / 2, above = middle + reach * up;
  const NearestPoint nearest = triangle_tree_nearest(body, above, 2 * reach);
  return point_length(thread) > reach && point_dot(point_unit(above - nearest.place), up) > LEVEL &&
         triangle_tree_blocks(body, above, middle - reach * up) &&
         triangle_tree_winding(body, above) == 0;
}

static bool support_add(Supports *supports, const BastedMesh *mesh, uint32_t point, Point3 up) {
  return LIST_ADD(*supports, (Support){point, point_dot(mesh->positions.items[point], up)});
}

/* A garment is the pieces that are sewn together. One that has shoulders is given no top. */
bool supports_list(Supports *supports, const BastedMesh *mesh, const TriangleTree *body, Point3 up) {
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
  for (size_t k = 0; ok && k < 2 * mesh->vertices.count; k++) {
    const uint32_t point = mesh->vertices.items[k % mesh->vertices.count];
    const float height = point_dot(mesh->positions.items[point], up);
    float *top = &tops[sets_find(garments, points[point].piece)];
    *top = greater(*top, height);
    ok = k < mesh->vertices.count || height < *top - TOP * mesh->coarsest ||
         support_add(supports, mesh, point, up);
  }
  free(garments);
  free(tops);
  return ok;
}

void supports_project(const Supports *supports, BastedMesh *mesh, Point3 up) {
  for (size_t s = 0; s < supports->count; s++) {
    const Support support = supports->items[s];
    const float sag = support.height - point_dot(point_carried(mesh, support.point), up);
    point_move(mesh, support.point, (float)clamp(sag, 0, MOST_SUPPORT * mesh->finest) * up);
  }
}
