#include "sim/basting/projection.h"

#include "sim/basting/stitch_order.h"

/* Shares of the error that are taken out. Gathered cloth is let shorten, to pucker only later. */
static const float SHEAR = 0.1F, COMPRESSION = 0.3F, KINK = 0.5F, ELASTIC = 1;
/* In cells: the opening from which a stitch flattens the cloth. */
static const float FLATTENING = 2;

static void links_project(BastedMesh *mesh, const Link *links, size_t count, float stiffness) {
  Point3 *positions = mesh->positions.items;
  const BastedPoint *points = mesh->points.items;
  for (size_t k = 0; k < count; k++) {
    const uint32_t a = links[k].ends[0], b = links[k].ends[1];
    const Point3 edge = positions[b] - positions[a];
    const float excess = 1 - links[k].length / greater(point_length(edge), links[k].length / 8);
    const Point3 move = stiffness / 2 * greater(excess, COMPRESSION * excess) * edge;
    positions[a] += points[a].compliance * move;
    positions[b] -= points[b].compliance * move;
  }
}

/* A hinge's weights, 1, -2 and 1, have squares that add up to six. */
static inline void hinge_project(BastedMesh *mesh, const Hinge *hinge, float share) {
  const float SQUARES = 6;
  Point3 *positions = mesh->positions.items;
  const Point3 move = share / SQUARES *
                      (positions[hinge->outer[0]] + positions[hinge->outer[1]] -
                       positions[hinge->inner[0]] - positions[hinge->inner[1]]);
  for (int k = 0; k < 2; k++) {
    positions[hinge->outer[k]] -= mesh->points.items[hinge->outer[k]].compliance * move;
    positions[hinge->inner[k]] += mesh->points.items[hinge->inner[k]].compliance * move;
  }
}

void fabric_project(BastedMesh *mesh, float bending) {
  for (size_t k = 0; k < mesh->hinges.count; k++) {
    hinge_project(mesh, &mesh->hinges.items[k], bending);
  }
  links_project(mesh, mesh->diagonals.items, mesh->diagonals.count, SHEAR);
  links_project(mesh, mesh->yarns.items, mesh->yarns.count, 1);
  for (size_t k = 0; k < mesh->elastics.count; k++) {
    const Link *link = &mesh->elastics.items[k];
    const Point3 span = point_carried(mesh, link->ends[1]) - point_carried(mesh, link->ends[0]);
    points_part(mesh, link->ends,
                ELASTIC * (link->length / greater(point_length(span), link->length) - 1) * span);
  }
}

void hinges_smooth(BastedMesh *mesh, const bool *marked, float share) {
  for (size_t k = 0; k < mesh->hinges.count; k++) {
    const Hinge *hinge = &mesh->hinges.items[k];
    if (marked[hinge->inner[0]] || marked[hinge->inner[1]]) {
      hinge_project(mesh, hinge, share);
    }
  }
}

/* The two sides' inward tangents should cancel. */
static void kink_project(BastedMesh *mesh, const BastingStitch *stitch, float share) {
  Point3 kink = {0};
  float squares = 0, weights[2][4];
  const Carrier *rims[2];
  for (int side = 0; side < 2; side++) {
    rims[side] = &mesh->carriers.items[stitch->ends[side] - mesh->particle_count];
    const Carrier *inside = &mesh->carriers.items[stitch->insides[side] - mesh->particle_count];
    for (int k = 0; k < 4; k++) {
      weights[side][k] = inside->weights[k] - rims[side]->weights[k];
      kink += weights[side][k] * mesh->positions.items[rims[side]->particles[k]];
      squares += weights[side][k] * weights[side][k];
    }
  }
  for (int k = 0; k < 2 * 4 && squares > 0; k++) {
    point_push(mesh, rims[k / 4]->particles[k % 4],
               -share / squares * weights[k / 4][k % 4] * kink);
  }
}

void stitches_project(BastedMesh *mesh, float speed, float most_pull) {
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    BastingStitch *stitch = &mesh->stitches.items[s];
    if (!stitch->pulled) {
      stitch->goal = INFINITY;
      continue;
    }
    const float spacing = mesh->points.items[stitch->ends[0]].spacing,
                closeness = 1 - stitch->opening / (FLATTENING * spacing);
    if (closeness > 0 && stitch->insides[0] != NO_POINT) {
      kink_project(mesh, stitch, KINK * closeness);
    }
    stitch->goal = greater(lesser(stitch->goal, stitch->opening) - speed,
                           greater(stitch->opening - most_pull * spacing, 0));
    const Point3 thread = stitch_thread(mesh, stitch);
    const float length = point_length(thread), excess = length - stitch->length - stitch->goal;
    if (excess > 0) {
      const float pull = lesser(excess, most_pull * spacing);
      const Point3 aside =
          pull * stitch->detour / greater(length, 2 * point_length(stitch->detour));
      points_part(mesh, stitch->ends, -pull / length * thread);
      point_move(mesh, stitch->ends[0], aside);
      point_move(mesh, stitch->ends[1], aside);
    }
  }
}

const BastingStitch *stitches_measure(BastedMesh *mesh) {
  const BastingStitch *widest = mesh->stitches.items;
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    BastingStitch *stitch = &mesh->stitches.items[s];
    stitch->opening = greater(point_length(stitch_thread(mesh, stitch)) - stitch->length, 0);
    widest = stitch->opening > widest->opening ? stitch : widest;
  }
  return widest;
}
