/* Whether cloth has passed through cloth or a mesh, by geometry that the simulator does not share.
 */
#pragma once

#include "model/obstacle.h"
#include "sim/surface.h"

/* Pairs of triangles in which an edge of one passes through the other. */
typedef struct {
  size_t cloth; /* both of cloth, in one sheet or two */
  size_t mesh;  /* one of cloth, and one of a mesh obstacle */
  Vec3 place;   /* of one of them, if there is any */
} Crossings;

/* Obstacles stand as at the surface's time. Those that are not meshes are ignored. */
Crossings crossings_count(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count);
/* The same, but sheets are joined where they have a vertex in exactly one place. */
Crossings crossings_count_sewn(const Surface *surface, const Obstacle *obstacles,
                               size_t obstacle_count);

/* The least distance in metres between the mid-surfaces of different sheets, or `reach` if that is
 * less. It is 0 if they cross. A reach of many cells is slow. */
double gap_between_sheets(const Surface *surface, double reach);
/* Likewise between cloth and the mesh obstacles. */
double gap_to_meshes(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                     double reach);
