/* Shading of cloth, obstacles and backdrop. */
#ifndef DRAPE_RENDER_PICTURE_SHADE_H
#define DRAPE_RENDER_PICTURE_SHADE_H

#include "render/picture/shadow_mask.h"

/* The tone-mapped colour of a hit, from 0 to 1. */
LinearRgb hit_shade(const Hit *hit, const RenderScene *scene, const ShadowMask *mask);

#endif
