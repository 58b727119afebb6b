/* What collisions ask of the next mesh. */
#ifndef DRAPE_SIM_ADAPT_CROWDS_H
#define DRAPE_SIM_ADAPT_CROWDS_H

#include "collide/detector.h"

/* Cloth that is near other cloth or a mesh is not coarsened. It is refined, to no less than
 * `least_spacing`, if it overhangs its outline, or is too coarse to follow a mesh. */
void crowds_keep(const Detector *detector, double least_spacing);

#endif
