/* Barycentric interpolation between triangulations of one cloth, by their flat coordinates. */
#pragma once

#include "sim/surface.h"

/* Finds where each vertex of `reference` is in `sheet`, which must have a triangle. A point beyond
 * a coarser sheet's edge is extrapolated from the nearest triangle. */
bool sheet_resample(const Sheet *sheet, const Sheet *reference, Vec3 *positions, Error *error);
/* The same for all the sheets of a stored frame, one after another. `path` is for messages. */
bool surface_resample(const Surface *surface, const Surface *reference, const char *path,
                      Vec3 *positions, Error *error);
