/* The look of cloth, solids and backdrop. */
#ifndef DRAPE_RENDER_PICTURE_SHADE_H
#define DRAPE_RENDER_PICTURE_SHADE_H

#include "render/picture/probes.h"

/* The light that the picture shows for a hit, from 0 to 1. */
Light hit_shade(const Hit *hit, const Stage *stage, const ProbeGrid *probes);

#endif
