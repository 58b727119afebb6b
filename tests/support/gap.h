/* How near cloth comes to an obstacle, by distance functions that the simulator does not share. */
#pragma once

#include "support/run.h"

/* The least distance in metres from any point of any face of the first cloth to an obstacle. It is
 * negative inside. */
double gap_to(const Sim *sim, size_t obstacle);
