/* Normals for a mesh obstacle: smooth where it bends gently, and broken at its creases. */
#ifndef DRAPE_RENDER_PICTURE_CREASE_H
#define DRAPE_RENDER_PICTURE_CREASE_H

#include "render/picture/mesh.h"

/* Fills three normals for each triangle, on the side from which it is anticlockwise. Its neighbours
 * may be wound either way. */
bool crease_normals(const Solid *solid, Packed *normals, Error *error);

#endif
