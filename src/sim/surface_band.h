/* The part of a sheet that lies between its plain cells and its free outline. */
#ifndef DRAPE_SIM_SURFACE_BAND_H
#define DRAPE_SIM_SURFACE_BAND_H

#include "grid/welds.h"
#include "sim/surface.h"

/* `numbers` has the vertex at each site, or NO_VERTEX. The sheet must have room for all the trim's
 * points and triangles. False if memory ran out. */
bool band_add(Sheet *sheet, const Piece *piece, const Welds *welds, const uint32_t *numbers);

#endif
