/* Drawing the seams together, before time begins. */
#ifndef DRAPE_SIM_SEWING_H
#define DRAPE_SIM_SEWING_H

#include "sim/sim.h"

/* For cloth that has just been placed: leaves welded only the stitches that are closed already. */
bool sewing_prepare(Sim *sim, Error *error);
/* Closes the others, and leaves the cloth as at time 0. It fails if a seam will not close. */
bool sewing_run(Sim *sim, Error *error);

#endif
