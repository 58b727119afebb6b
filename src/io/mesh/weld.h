/* Vertex welding: cleans up a mesh without changing its surface. */
#pragma once

#include "base/error.h"
#include "model/obstacle_mesh.h"

/* Joins points that are equal in every shape. Then drops triangles that never have an area or that
 * repeat another, and points that no triangle uses. The order of the rest is kept. */
bool mesh_weld(ObstacleMesh *mesh, Error *error);
