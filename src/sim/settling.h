/* Bringing cloth to rest by dynamic relaxation, with viscous and kinetic damping.
 *
 * Friction makes the rest shape depend on the path, so the cloth is not simply dropped to the
 * nearest minimum. It is lowered under a drag that stops it from swinging, and is halted whenever
 * its kinetic energy has passed a peak. Time passes meanwhile, but it is not the real motion's.
 *
 * An adaptive mesh settles coarse to fine: finer levels are allowed once the cloth is nearly still.
 */
#pragma once

#include "sim/sim.h"

typedef struct {
  Sim *sim;
  double start;                  /* s: when pins and obstacles are still */
  double period;                 /* s: sqrt(size / gravity), the scale of the slowest swing */
  double quiet_speed;            /* m/s */
  double speed;                  /* m/s: root mean square, after the last step */
  double top_speed;              /* the most since the last halt */
  double last_halt, quiet_since; /* s */
  double progress;               /* a guess, from 0 to 1, that never falls */
  bool late;                     /* the first, coarsest stage is over */
  bool mesh_final;               /* nothing more will be refined */
  bool at_rest;
} Settling;

/* The spacing, in metres, that settling from the start is first held to. */
double settling_first_spacing(const Sim *sim);

/* It is bad input if nothing could hold the cloth up. */
bool settling_begin(Settling *settling, Sim *sim, Error *error);
/* One step, which ends at `until` or earlier. It fails once the cloth has had ample time. */
bool settling_step(Settling *settling, double until, Error *error);
