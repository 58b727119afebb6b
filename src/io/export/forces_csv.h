/* forces.csv: the strain, tension and bending moment at each vertex of the mesh. */
#ifndef DRAPE_IO_EXPORT_FORCES_CSV_H
#define DRAPE_IO_EXPORT_FORCES_CSV_H

#include "sim/surface.h"

/* Rows are in the order of the OBJ file's vertices. */
bool forces_csv_write(const char *path, const Surface *surface, Error *error);

#endif
