/* Basting may close a garment that its fabric could never stretch to. The real cloth then cannot
 * even take a step. */
#pragma once

#include "sim/sim.h"

/* If a yarn is longer than a pull of so many N/m could make it, sets the error to name the seam
 * nearest to the worst one's end. Otherwise leaves it as it is. */
void tightness_explain(const Sim *sim, double pull, Error *error);
