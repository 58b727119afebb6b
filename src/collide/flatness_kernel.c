/* Curvature culling of a whole cloth: if it is nearly flat, it cannot collide with itself. */
#include "collide/collider.h"
#include "grid/lanes.h"

INLINE Wide3 larger3(Wide3 a, Wide3 b) {
  return (Wide3){wide_max(a.x, b.x), wide_max(a.y, b.y), wide_max(a.z, b.z)};
}

INLINE Point3 largest3(Wide3 a) {
  return (Point3){wide_largest(a.x), wide_largest(a.y), wide_largest(a.z)};
}

static Aabb yarn_range(const Block *block, Yarn yarn) {
  const Field base = block->work.base, offset = block->work.offset;
  const int step = block_step(block, yarn);
  const Wide3 none = all3((Vec3){-INFINITY, -INFINITY, -INFINITY});
  Wide3 high = none, minus_low = none;
  FOR_EACH_LANES (slot, block->edges) {
    const Mask present = wide_load(block->weights.edge[yarn] + slot) > 0;
    const Wide3 edge = add3(sub3(load3(base, slot + step), load3(base, slot)),
                            sub3(load3(offset, slot + step), load3(offset, slot)));
    high = larger3(high, select3(present, edge, none));
    minus_low = larger3(minus_low, select3(present, scale3(edge, wide_all(-1)), none));
  }
  return (Aabb){-largest3(minus_low) / block->spacing[yarn], largest3(high) / block->spacing[yarn]};
}

static TangentBounds measure(const Block *block) {
  return (TangentBounds){{yarn_range(block, WARP), yarn_range(block, WEFT)}};
}

const FlatnessKernels ISA_TABLE(flatness_kernels) = {measure};
