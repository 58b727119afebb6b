/* forces.csv: the strain, tension and bending moment at each vertex of the mesh. */
#pragma once

#include "sim/surface.h"

/* Rows are in the order of the OBJ file's vertices. */
bool forces_csv_write(const char *path, const Surface *surface, Error *error);
