/* What a free outline asks of the mesh for good. */
#pragma once

#include "grid/level.h"

/* Once, for a piece that has a trim. */
void outline_anchor(const Piece *piece);
