/* The leader's coarse run. It goes ahead, tells each leg its route, and makes the cuts. */
#ifndef DRAPE_APPS_TIME_PARALLEL_SCOUT_H
#define DRAPE_APPS_TIME_PARALLEL_SCOUT_H

#include "apps/time_parallel/rank.h"

/* Makes the coarse simulation, and sets the coarsening. That is less than was asked for if so
 * coarse a mesh would start by crossing something. */
bool scout_prepare(Rank *rank, Error *error);

/* Runs to the last cut, where the leader is given its own start; or until it must stop. */
bool scout_run(Rank *rank, Error *error);

#endif
