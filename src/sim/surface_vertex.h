/* The shape and forces at one point of the cloth. */
#ifndef DRAPE_SIM_SURFACE_VERTEX_H
#define DRAPE_SIM_SURFACE_VERTEX_H

#include "grid/grid.h"
#include "sim/surface.h"

/* At a site of the finest grid, which lies in or on a leaf cell of `level`. Its `block` and
 * `thread` are left at zero. */
Vertex vertex_in_cell(const Level *level, Site cell, Site site);
/* Keeps the level, block and thread of `a`. */
Vertex vertex_mix(const Vertex *a, const Vertex *b, double share);
/* Sets the block and the thread, to those of a cell. */
void vertex_locate(Vertex *vertex, const Grid *grid, const Level *level, Site cell);

#endif
