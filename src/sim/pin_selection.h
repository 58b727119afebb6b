/* Which particles each of a scene's pins holds. */
#ifndef DRAPE_SIM_PIN_SELECTION_H
#define DRAPE_SIM_PIN_SELECTION_H

#include "sim/sim.h"

/* Has the mesh keep its finest level at every pin. */
bool pins_anchor(Sim *sim, Error *error);
/* Takes hold, once the mesh has adapted and while the cloth is in its starting place. */
bool pins_attach(Sim *sim, Error *error);

#endif
