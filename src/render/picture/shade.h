/* Shading of cloth, obstacles and backdrop. */
#pragma once

#include "render/picture/shadow_mask.h"

/* The tone-mapped colour of a hit, from 0 to 1. */
LinearRgb hit_shade(const Hit *hit, const RenderScene *scene, const ShadowMask *mask);
