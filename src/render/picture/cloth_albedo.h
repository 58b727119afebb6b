/* The colour of the cloth itself at a point: its dye or its texture, and its seams. */
#pragma once

#include "render/picture/tile.h"

LinearRgb cloth_albedo(const Hit *hit, const RenderScene *scene);
