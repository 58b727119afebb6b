/* Keeps cloth from passing through cloth, and through mesh obstacles, and holds its seams.
 * docs/collisions.md has the method.
 *
 * A step is foreseen from its prediction, which gives the bearings that the solver takes in; is
 * reviewed once solved; and is committed if the review finds it clear. Only a clear step, or a
 * clear change of mesh, is ever accepted. */
#ifndef DRAPE_COLLIDE_COLLIDER_H
#define DRAPE_COLLIDE_COLLIDER_H

#include "collide/detector.h"
#include "collide/flatness.h"
#include "collide/pressing.h"

typedef struct {
  bool enabled; /* there is something for it to do */
  const Grid *grid;
  const ObstaclePaths *obstacles;
  const FlatnessKernels *flatness;

  bool surveyed; /* the cloth is alone and touches nothing, so it is worth seeing if it is flat */
  bool flat;     /* it is, and so needs no skin */
  TangentBounds last_tangents; /* if so: all of it, at the start of the step... */
  TangentBounds *tangents;     /* [grid->block_count]: ...and by block, at the end */

  Stitching stitching;
  Detector detector;
  Bearings bearings;
  Vec3 *reactions; /* [obstacles]: N on the cloth in the last step */
  double seconds;  /* of wall-clock time in detection, so far */
} Collider;

/* Free it even after a failure. It, the grid, the stitches and the surroundings must stay where
 * they are. */
bool collider_init(Collider *collider, const Grid *grid, const Stitches *stitches,
                   const ObstaclePaths *obstacles, SelfCollision settings, Isa isa, Error *error);
void collider_free(Collider *collider);

/* Makes the bearings for a step that ends at the blocks' present offsets. False if memory ran out,
 * here and below. */
bool collider_foresee(Collider *collider, Interval step, float penalty_scale);

/* Whether the solver has any bearings to take in. */
static inline bool collider_bears(const Collider *collider) {
  return collider->bearings.bearings.count > 0;
}

/* Whether any of them acts on a block. */
static inline bool collider_holds(const Collider *collider, size_t block) {
  const uint32_t *first = collider->bearings.jacobian.first_node.items;
  return collider_bears(collider) && first[block] < first[block + 1];
}

/* In the solver's last sweep, with the halo's offsets up to date. */
void collider_survey(const Collider *collider, size_t block);

/* Judges the offsets, with `shifts` as for collision_mesh_update_cloth. They must have been posted.
 */
bool collider_review(Collider *collider, Interval step, const Vec3 *shifts,
                     CollisionReport *collisions);
/* After the blocks have their new state. */
bool collider_commit(Collider *collider, Interval step);

/* Judges cloth that has been set down, or whose mesh has changed, once it is posed. It counts as
 * crossing where features are nearer than `least` of their gap. */
bool collider_inspect(Collider *collider, float least, CollisionReport *collisions);

#endif
