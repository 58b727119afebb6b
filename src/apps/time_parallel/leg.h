/* A rank's part of the animation. It writes the frames from its own cut up to, but not including,
 * the next. */
#ifndef DRAPE_APPS_TIME_PARALLEL_LEG_H
#define DRAPE_APPS_TIME_PARALLEL_LEG_H

#include "apps/time_parallel/rank.h"

/* Waits for its start, recovers the detail, and simulates to its end; or until it must stop. The
 * rank's status becomes RUN_INTERRUPTED if it leaves frames undone. */
bool leg_run(Rank *rank, Error *error);

#endif
