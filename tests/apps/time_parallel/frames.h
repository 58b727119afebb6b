/* Frames read back from an output folder, and measured with none of the driver's code. */
#pragma once

#include <stdbool.h>

#include "sim/surface.h"

/* `folder` is within the scratch folder. All cloth is one sheet, which has only positions and
 * triangles. Free it with surface_free. */
Surface frame_read(const char *folder, size_t frame);
size_t frame_files_count(const char *folder);

/* These take two frames with the same triangles. The largest move of any vertex, in metres. */
double frames_distance(const Surface *a, const Surface *b);
/* Equation 5.30, with the signed angle between two faces as their curvature. */
double curvature_error(const Surface *exact, const Surface *other);
