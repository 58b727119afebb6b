/* Flesh gives way. Where a body touches or crosses itself, as in an armpit or between the thighs,
 * no cloth could lie between without crossing it. */
#pragma once

#include "model/obstacle_mesh.h"

/* Presses both walls of every cleft in, in each shape, until it is about `width` metres wide. False
 * if memory ran out. */
bool mesh_open_clefts(ObstacleMesh *mesh, double width);
