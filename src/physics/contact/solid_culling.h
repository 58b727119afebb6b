/* Which solids a block is too far from to touch in this step. A mannequin has some twenty. */
#pragma once

#include <float.h>

#include "grid/block.h"
#include "grid/lanes.h"
#include "model/obstacle.h"

/* In metres, along the world's axes. */
typedef struct {
  Vec3 centre, half;
} BoundingBox;

INLINE Wide3 max3(Wide3 a, Wide3 b) {
  return (Wide3){wide_max(a.x, b.x), wide_max(a.y, b.y), wide_max(a.z, b.z)};
}

INLINE Vec3 largest3(Wide3 a) {
  return (Vec3){wide_largest(a.x), wide_largest(a.y), wide_largest(a.z)};
}

/* Round the paths of the particles that are owned and active; or of all that any edge ends at. */
INLINE BoundingBox block_swept_box(const Block *block, bool with_halo) {
  const StepArrays *work = &block->work;
  const float *warp = block->weights.edge[WARP], *weft = block->weights.edge[WEFT];
  const Wide3 none = {wide_all(-INFINITY), wide_all(-INFINITY), wide_all(-INFINITY)};
  const ActiveList list = with_halo ? block->edges : block->particles;
  Wide3 high = none, minus_low = none;
  FOR_EACH_LANES (slot, list) {
    const Mask used =
        (with_halo ? wide_load(warp + slot) + wide_load(warp + slot - 1) + wide_load(weft + slot) +
                         wide_load(weft + slot - block->stride)
                   : wide_load(block->weights.particle + slot)) > 0;
    const Wide3 start = add3(load3(work->base, slot), load3(work->start, slot));
    const Wide3 end = add3(load3(work->base, slot), load3(work->offset, slot));
    const Wide3 zero = {0};
    high = max3(high, select3(used, max3(start, end), none));
    minus_low = max3(minus_low, select3(used, max3(sub3(zero, start), sub3(zero, end)), none));
  }
  const Vec3 most = largest3(high), minus_least = largest3(minus_low);
  return (BoundingBox){vec_scale(vec_sub(most, minus_least), 0.5),
                       vec_scale(vec_add(most, minus_least), 0.5)};
}

static inline Vec3 vec_abs(Vec3 a) {
  return (Vec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}

/* True only if the solid stays over `range` metres from the box. */
static inline bool solid_is_far(const ObstaclePath *path, BoundingBox box, double range) {
  const Obstacle *solid = path->obstacle;
  if (solid->shape == SHAPE_PLANE || solid->shape == SHAPE_MESH) {
    return false;
  }
  const Rotation *to = &path->to.rotation, *from = &path->from.rotation;
  const bool is_box = solid->shape == SHAPE_BOX;
  const Vec3 core = is_box ? vec_scale(solid->size, 0.5) : (Vec3){0, 0, solid->length / 2};
  const Vec3 half =
      rotation_apply(&(Rotation){vec_abs(to->x), vec_abs(to->y), vec_abs(to->z)}, core);
  const double turn = vec_length(vec_sub(to->x, from->x)) + vec_length(vec_sub(to->y, from->y)) +
                      vec_length(vec_sub(to->z, from->z));
  const double rounding = FLT_EPSILON * vec_length(box.centre);
  const double margin = range + rounding + (is_box ? 0 : solid->radius) + turn * vec_length(core) +
                        vec_length(vec_sub(path->to.position, path->from.position));
  const Vec3 apart =
      vec_sub(vec_abs(vec_sub(box.centre, path->to.position)), vec_add(half, box.half));
  return fmax(fmax(apart.x, apart.y), apart.z) > margin;
}
