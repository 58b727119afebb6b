/* Totals over all the cloth at one instant. */
#pragma once

#include "sim/sim.h"

typedef struct {
  double time;                               /* s */
  double mass;                               /* kg */
  Vec3 centre;                               /* of the particles' mass, m */
  double kinetic_energy;                     /* J */
  double seam_gap;                           /* m: the widest */
  Vec3 pin_force, obstacle_force, air_force; /* N, on the cloth */
} Summary;

Summary sim_summary(Sim *sim);
/* The centre of mass of the cloth itself, given the present summary. It differs from the particles'
 * where a coarse cell overhangs the outline, since a cell's corners share its mass equally. */
Vec3 sim_cloth_centre(Sim *sim, const Summary *summary);
