/* The cloth as a Wavefront OBJ mesh. */
#ifndef DRAPE_IO_EXPORT_OBJ_H
#define DRAPE_IO_EXPORT_OBJ_H

#include "base/error.h"
#include "sim/surface.h"

/* Writes one object a sheet, with positions to the nanometre and the flat coordinates as `vt`.
 * Fails, leaving no file, if a coordinate is not finite. */
bool obj_write(const char *path, const Surface *surface, Error *error);

#endif
