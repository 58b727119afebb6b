/* A run that is cut in time, after Liang (2018). docs/mpi.md describes it. Every rank makes the
 * same calls. */
#ifndef DRAPE_APPS_TIME_PARALLEL_DRIVER_H
#define DRAPE_APPS_TIME_PARALLEL_DRIVER_H

#include "apps/time_parallel/keeping.h"

/* All that can find the input bad; the scene must have a duration. This does not talk to the other
 * ranks, which must agree that it went well before any goes on. The rank starts with its first
 * three members set and the rest zero, and needs rank_free even after a failure. */
bool driver_prepare(Rank *rank, const Scene *scene, Error *error);

/* Simulates, and writes all that can be written. The leader's logbook then says how the run ended.
 * This fails only if the ranks have lost touch, and the job must then be aborted. */
bool driver_run(Rank *rank, Error *error);

#endif
