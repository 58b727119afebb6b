/* One step of the simulation: its length, its retries and its acceptance. */
#ifndef DRAPE_SOLVE_STEP_H
#define DRAPE_SOLVE_STEP_H

#include "solve/system.h"

/* Takes one step, which ends at `until` or earlier. `brake` is Step.brake. */
bool system_step(System *system, double until, double brake, Error *error);

/* The time from which no pin or obstacle moves. */
double system_motion_end(const System *system);

/* Between steps: judges the cloth where it lies, as collider_inspect does. */
bool system_inspect(System *system, float least, CollisionReport *collisions, Error *error);

#endif
