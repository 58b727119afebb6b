/* The cloth as a Wavefront OBJ mesh. */
#pragma once

#include "base/error.h"
#include "sim/surface.h"

/* Writes one object a sheet, with positions to the nanometre and the flat coordinates as `vt`.
 * Fails, leaving no file, if a coordinate is not finite. */
bool obj_write(const char *path, const Surface *surface, Error *error);
