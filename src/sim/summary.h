/* Totals over all the cloth at one instant. */
#pragma once

#include "sim/sim.h"

typedef struct {
  double time;                               /* s */
  double mass;                               /* kg */
  Vec3 centre;                               /* of mass, m */
  double kinetic_energy;                     /* J */
  double strain_max;                         /* by size, in warp or weft */
  double tension_max;                        /* N/m */
  double moment_max;                         /* N m/m, by size */
  double seam_gap;                           /* m: the widest */
  Vec3 pin_force, obstacle_force, air_force; /* N, on the cloth */
} Summary;

Summary sim_summary(Sim *sim);
