/* The cloth and its fields in VTK's XML formats, for ParaView. */
#pragma once

#include "io/store/output_file.h"
#include "sim/surface.h"

/* An unstructured grid of all the sheets, with vertices in the order of the OBJ file's. */
bool vtk_write(const char *path, const Surface *surface, Error *error);

/* The collection that gives each frame's file its time. */
bool vtk_write_series(const char *folder, const FrameTime *frame_times, size_t count, Error *error);
