/* All that the tests know of grids, pieces and blocks.
 *
 * These need a UNIFORM mesh, on which every site is a particle. They work on a simulation's first
 * cloth, and leave it unfit to advance. An array has an entry for every site of the cloth's grid,
 * row after row, whether or not it holds a particle. */
#pragma once

#include "support/shapes.h"

/* The kernels' gradient of the cloth's own energy, in N. `rate` is one over the time in seconds
 * since the last shape that was remembered, or 0 for no damping. */
Vec3 *kernel_gradient(Sim *sim, const Vec3 *shape, double rate);
/* The same, and the shape becomes the cloth's history. */
Vec3 *kernel_update_history(Sim *sim, const Vec3 *shape, double rate);

/* The move, in metres, with which the preconditioner for a step of `duration` answers a load. */
Vec3 *kernel_precondition(Sim *sim, const Vec3 *shape, double duration, const Vec3 *load);

/* How many blocks own each site's particle. */
int *owner_counts(Sim *sim);

typedef struct {
  size_t mirrored; /* halo slots that stand for a particle */
  size_t wrong;    /* those that differ from their owner after an exchange */
} HaloAudit;

HaloAudit halo_audit(Sim *sim, const Vec3 *values);
