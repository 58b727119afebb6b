/* The refinement indicator: cloth is bent, is about to buckle, or nears an obstacle's edge. */
#include "physics/contact/signed_distance.h"
#include "sim/adapt/policy.h"

/* Obstacles count from this many spacings away, beyond what a particle travels. */
static const float NEAR_SPACINGS = 1;

/* What each reason counts for, on this level or on the one above. */
typedef struct {
  float bending, obstacle_edge;
  float per_load[YARN_COUNT]; /* rad2 per N/m of compression */
} IndicatorFactors;

INLINE Wide where_weighted(const float *weights, const float *values, int slot) {
  return wide_where(wide_load(weights + slot) > 0, wide_load(values + slot));
}

/* The bending cost of Mujahid and others (2004), as an angle. A grid that has just been refined is
 * still kinked at its old particles, so the angle is smoothed; a zigzag still counts by half. */
INLINE Wide bending(const Block *block, Yarn yarn, int slot) {
  const int step = block_step(block, yarn);
  const float *weights = block->weights.hinge[yarn], *moments = block->state.hinge[yarn].elastic;
  const Wide here = where_weighted(weights, moments, slot - step);
  const Wide beside =
      where_weighted(weights, moments, slot - 2 * step) + where_weighted(weights, moments, slot);
  const float rigidity = block->piece->material->bending[yarn].backbone.slope[0];
  return wide_max(wide_abs(here), wide_abs(here + 0.5F * beside)) *
         (0.5F * block->spacing[yarn] / rigidity);
}

INLINE Wide force_at(const float *weights, History history, int slot) {
  return where_weighted(weights, history.elastic, slot) +
         where_weighted(weights, history.friction, slot);
}

INLINE Wide compression(const Block *block, Yarn yarn, int slot) {
  const float *weights = block->weights.edge[yarn];
  const History edges = block->state.edge[yarn];
  return wide_at_least(-0.5F * (force_at(weights, edges, slot) +
                                force_at(weights, edges, slot - block_step(block, yarn))),
                       0);
}

/* On a grid coarser than RESOLVING_SPACING, angles count for more, and cloth must be refined before
 * it buckles or meets an obstacle's edge. A grid's shortest wave buckles at 4 B / h^2. Cloth that
 * its own weight holds flat takes a few bending lengths of that weight more. */
static IndicatorFactors factors_at(const Block *block, float scale, float limit) {
  const double LENGTHS_TO_LIFT = 4;
  const Material *material = block->piece->material;
  const double length = material_bending_length(material);
  const double spacing = scale * fmaxf(block->spacing[WARP], block->spacing[WEFT]) / length;
  IndicatorFactors factor = {.bending = scale * (float)fmax(1, spacing / RESOLVING_SPACING),
                             .obstacle_edge = spacing > RESOLVING_SPACING ? scale : 0};
  for (Yarn yarn = WARP; yarn < YARN_COUNT && spacing > RESOLVING_SPACING; yarn++) {
    const double load =
        4 * material->bending[yarn].backbone.slope[0] / pow(scale * block->spacing[yarn], 2) +
        LENGTHS_TO_LIFT * length * material->weight * EARTH_GRAVITY;
    factor.per_load[yarn] = (float)(limit * limit / load);
  }
  return factor;
}

/* The angle between an obstacle's normals where neighbouring particles are about to reach it. */
static void add_obstacle_edges(const Block *block, Scratch *scratch, const ObstaclePath *path,
                               float horizon, const IndicatorFactors factors[2]) {
  const StepArrays *work = &block->work;
  const float near = (float)block->piece->material->thickness / 2 +
                     NEAR_SPACINGS * fmaxf(block->spacing[WARP], block->spacing[WEFT]);
  FOR_EACH_LANES (slot, block->edges) {
    const Wide3 local = to_local3(&path->from, load3(work->base, slot), load3(work->offset, slot));
    const SupportPlane here = obstacle_nearest(path->obstacle, local);
    const Wide3 travel = unrotate3(
        &path->from.rotation, sub3(scale3(load3(block->state.velocity, slot), wide_all(horizon)),
                                   path_shift(path, local)));
    const Wide closing = wide_at_least(-dot3(travel, here.normal), WIDE_TINY);
    const Wide share =
        wide_at_most(wide_at_least(here.distance - near / 2, 0) * wide_inverse(closing), 1);
    const SupportPlane there = obstacle_nearest(
        path->obstacle, add_scaled3(local, wide_where(closing > WIDE_TINY, share), travel));
    store3(scratch->obstacle_normal, slot, there.normal);
    wide_store(scratch->distance + slot, there.distance);
  }
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 normal = load3(scratch->obstacle_normal, slot);
    Wide turn = {0};
    for (int side = 0; side < 2 * YARN_COUNT; side++) {
      const Yarn yarn = side / 2;
      const int step = side % 2 ? block_step(block, yarn) : -block_step(block, yarn);
      const Wide3 change = sub3(load3(scratch->obstacle_normal, slot + step), normal);
      const Mask joined = wide_load(block->weights.edge[yarn] + slot + (step < 0 ? step : 0)) > 0;
      turn = wide_max(turn, wide_where(joined, dot3(change, change)));
    }
    const Wide angle = wide_where(wide_load(scratch->distance + slot) < near, wide_sqrt(turn));
    for (int k = 0; k < 2; k++) {
      wide_store(scratch->indicator[k] + slot, wide_max(wide_load(scratch->indicator[k] + slot),
                                                        factors[k].obstacle_edge * angle));
    }
  }
}

static void measure(const Block *block, Scratch *scratch, const ObstaclePaths *obstacles,
                    float limit, float horizon) {
  const IndicatorFactors factors[2] = {factors_at(block, 1, limit), factors_at(block, 2, limit)};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide angle = wide_max(bending(block, WARP, slot), bending(block, WEFT, slot));
    const Wide warp = compression(block, WARP, slot), weft = compression(block, WEFT, slot);
    for (int k = 0; k < 2; k++) {
      const Wide buckling =
          wide_sqrt(wide_max(factors[k].per_load[WARP] * warp, factors[k].per_load[WEFT] * weft));
      wide_store(scratch->indicator[k] + slot, wide_max(factors[k].bending * angle, buckling));
    }
  }
  for (size_t o = 0; factors[1].obstacle_edge > 0 && o < obstacles->count; o++) {
    const Obstacle *obstacle = obstacles->paths[o].obstacle;
    if (obstacle_is_solid(obstacle) && obstacle->shape != SHAPE_PLANE) {
      add_obstacle_edges(block, scratch, &obstacles->paths[o], horizon, factors);
    }
  }
}

const IndicatorKernels ISA_TABLE(indicator_kernels) = {measure};
