/* The forces of the bearings, for the solver. */
#ifndef DRAPE_COLLIDE_PRESSING_H
#define DRAPE_COLLIDE_PRESSING_H

#include "collide/bearings.h"

/* From posted offsets, sets the forces; and the firmness, if `linearise`. */
void bearings_press(const Bearings *bearings, const Team *team, float progress, bool linearise);
/* In a sweep after that: adds to a block's gradient... */
void bearings_load(const Bearings *bearings, size_t number, Field gradient);
/* ...and to its diagonals. Returns the stiffness added, as StiffnessKernels.estimate does. */
double bearings_stiffen(const Bearings *bearings, const Block *block, size_t number);

/* From the posted offsets: the bearing that is deepest, as a share of its limit. */
typedef struct {
  float share;
  size_t number;
} Burial;

Burial bearings_deepest(const Bearings *bearings);
/* The square of the highest angular frequency that they could give a particle, in 1/s2. */
double bearings_pitch(const Bearings *bearings);

/* Once the forces are final: keeps friction's for the next step. False if memory ran out. */
bool bearings_remember(Bearings *bearings);

#endif
