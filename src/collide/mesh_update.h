/* Bringing the collision mesh to where the step has its particles and obstacles. */
#ifndef DRAPE_COLLIDE_MESH_UPDATE_H
#define DRAPE_COLLIDE_MESH_UPDATE_H

#include "collide/collision_mesh.h"

/* `shifts` is NULL, or has for each piece a move that its offsets still lack. */
void collision_mesh_update_cloth(CollisionMesh *mesh, const Grid *grid, const Vec3 *shifts);
void collision_mesh_update_obstacles(CollisionMesh *mesh, const Team *team);

#endif
