/* The cloth as a Wavefront OBJ mesh. */
#pragma once

#include "base/error.h"
#include "sim/surface.h"

/* Writes one object a sheet, with positions to the nanometre and the flat coordinates as `vt`.
 * Fails, leaving no file, if a coordinate is not finite. */
bool obj_write(const char *path, const Surface *surface, Error *error);
/* The same, naming a file of materials unless that is NULL; see materials.h. */
bool obj_write_textured(const char *path, const Surface *surface, const char *materials,
                        Error *error);
