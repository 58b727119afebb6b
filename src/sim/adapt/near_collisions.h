/* What collisions ask of the next mesh. */
#ifndef DRAPE_SIM_ADAPT_NEAR_COLLISIONS_H
#define DRAPE_SIM_ADAPT_NEAR_COLLISIONS_H

#include "collide/detector.h"

/* Cloth that is near other cloth or a mesh is not coarsened. It is refined, to no less than
 * `least_spacing`, if it overhangs its outline, or is too coarse to follow a mesh. */
void policy_keep_near_collisions(Grid *grid, const Detector *detector, double least_spacing);

#endif
