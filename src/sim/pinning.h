/* Which particles each of a scene's pins holds. */
#ifndef DRAPE_SIM_PINNING_H
#define DRAPE_SIM_PINNING_H

#include "sim/sim.h"

/* The cloth must be in its starting place. */
bool pinning_apply(Sim *sim, Error *error);

#endif
