/* The test of a collision mesh that was set down, and did not move there: at the start, or on a new
 * mesh. */
#ifndef DRAPE_COLLIDE_INTERSECTION_H
#define DRAPE_COLLIDE_INTERSECTION_H

#include "collide/broad_phase.h"

/* Whether an edge of one facet passes through a triangle of the other, at the end of the step. */
bool pair_crosses(const CollisionMesh *mesh, FacetPair pair);

#endif
