/* How good a result is, judged from its surface alone and with none of the solver's own code. */
#pragma once

#include "model/scene.h"
#include "sim/surface.h"

/* The root mean square distance, in metres, between the same places of the cloth on two surfaces.
 * The places are the sites of the cloths' grids that lie on both; `cloths` has one for each sheet.
 */
bool surfaces_distance(double *distance, const Surface *a, const Surface *b, const Cloth *cloths,
                       Error *error);

/* How deep the cloth, with its thickness, reaches into any obstacle, in metres; 0 if it is clear.
 * Faces are sampled at most `spacing` apart. An open mesh has no inside, so it counts at most half
 * the thickness. */
double surface_penetration(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                           double spacing);

/* By two barycentric coordinates. */
static inline Vec3 triangle_point(const Vec3 corners[3], double second, double third) {
  return vec_add_scaled(vec_mix(corners[0], corners[1], second), third,
                        vec_sub(corners[2], corners[0]));
}
