/* The look of cloth, solids and backdrop. */
#ifndef DRAPE_OUTPUT_SHADE_H
#define DRAPE_OUTPUT_SHADE_H

#include "output/probes.h"

/* The light that the picture shows for a hit, from 0 to 1. */
Light hit_shade(const Hit *hit, const Stage *stage, const ProbeGrid *probes);

#endif
