/* Lone triangles of the collision mesh: which has each edge, and a BVH that halves them again and
 * again. */
#ifndef DRAPE_COLLIDE_BVH_BUILD_H
#define DRAPE_COLLIDE_BVH_BUILD_H

#include "collide/collision_mesh.h"

/* For the facets from `first` to the last, whose middles are given. False if memory ran out. */
bool bvh_build_triangles(CollisionMesh *mesh, size_t first, const Point3 *middles, BvhRef *root);

#endif
