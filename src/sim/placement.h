/* Setting the cloth down, on a first mesh that is fine enough for it. */
#ifndef DRAPE_SIM_PLACEMENT_H
#define DRAPE_SIM_PLACEMENT_H

#include "sim/sim.h"

/* Cloth starts on its coarsest level. It is refined at what has been anchored, at obstacles, along
 * free outlines, and where its placement curves. */
bool placement_start(Sim *sim, Error *error);
/* Gives every particle its cloth's velocity, in free fall. */
void placement_launch(Sim *sim);

#endif
