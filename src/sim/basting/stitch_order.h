/* Which stitches to pull. If an arm lies in an open seam, and the seam were closed on both sides of
 * it, the arm would be sewn in. So such a seam is closed from under the arm onward, like a zip. */
#pragma once

#include "sim/basting/basted_mesh.h"

typedef struct {
  uint32_t stitches[2];
} StitchPair;

/* Stitches that follow each other along a seam, or on into the next. */
typedef LIST(StitchPair) StitchOrder;

/* Lists the order, and marks the stitches that are pulled from the start. False if memory ran out.
 */
bool stitch_order_begin(StitchOrder *order, BastedMesh *mesh, const TriangleTree *body, Point3 up);
/* Marks those whose turn has come, and leads their threads round the body. */
void stitch_order_advance(const StitchOrder *order, BastedMesh *mesh, const TriangleTree *body);

static inline Point3 stitch_thread(const BastedMesh *mesh, const BastingStitch *stitch) {
  return point_carried(mesh, stitch->ends[1]) - point_carried(mesh, stitch->ends[0]);
}

static inline bool stitch_is_blocked(const BastedMesh *mesh, const BastingStitch *stitch,
                                     const TriangleTree *body) {
  return triangle_tree_blocks(body, point_carried(mesh, stitch->ends[0]),
                              point_carried(mesh, stitch->ends[1]));
}
