/* Collision detection: cloth against cloth, and against mesh obstacles. docs/collisions.md has the
 * method. The response is a term of the energy, in physics/contact/mesh_contact.c.
 *
 * Proximity pairs are found on a step's predicted path. Once it is solved, continuous collision
 * detection (CCD) checks the path that it really took. Only a step, or a change of mesh, that is
 * free of crossings is ever accepted. */
#ifndef DRAPE_COLLIDE_COLLIDER_H
#define DRAPE_COLLIDE_COLLIDER_H

#include "collide/detector.h"

typedef struct {
  /* Of the block's edges, at base + offset. It needs the halo's. */
  TangentBounds (*measure)(const Block *block);
} FlatnessKernels;

ISA_DECLARE(FlatnessKernels, flatness_kernels);

typedef struct {
  bool enabled; /* there is something for it to do */
  const FlatnessKernels *flatness;
  bool surveyed; /* the cloth is alone and touches nothing, so it is worth seeing if it is flat */
  bool flat;     /* it is, and so needs no collision mesh */
  TangentBounds last_tangents; /* if so: all of it, at the start of the step... */
  TangentBounds *tangents;     /* [grid.block_count]: ...and by block, at the end */
  Detector detector;
  size_t batch_count; /* of detector.batches, which hold this step's proximity pairs */
  double seconds;     /* of wall-clock time in detection, so far */
} Collider;

/* Free it even after a failure. It, the grid, the welds and the obstacles must stay where they are.
 */
bool collider_init(Collider *collider, Grid *grid, const Welds *welds,
                   const ObstaclePaths *obstacles, SelfCollision settings, Isa isa, Error *error);
void collider_free(Collider *collider);

/* Whether there is just one cloth, with a convex outline, and no mesh obstacle. */
bool collider_is_lone(const Collider *collider);

/* Lists the proximity pairs of a step that ends at the blocks' present offsets. False if memory ran
 * out, here and below. */
bool collider_find_pairs(Collider *collider, Interval step);
/* For each block, in the solver's last sweep, with the halo's offsets up to date. */
void collider_survey(Collider *collider, size_t block);
/* Then CCD, with `shifts` as for collision_mesh_update. */
bool collider_check_step(Collider *collider, Interval step, const Vec3 *shifts,
                         CollisionReport *report);
/* After a step is accepted. */
void collider_commit(Collider *collider);

/* Judges cloth that has been set down, or whose mesh has changed, once it is posed. It counts as
 * crossing where features are nearer than `least` of their gap. */
bool collider_inspect(Collider *collider, float least, CollisionReport *report);

#endif
