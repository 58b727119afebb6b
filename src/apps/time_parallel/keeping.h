/* What a run that is cut in time keeps in a checkpoint. Each function writes its part or reads it,
 * between steps. */
#ifndef DRAPE_APPS_TIME_PARALLEL_KEEPING_H
#define DRAPE_APPS_TIME_PARALLEL_KEEPING_H

#include "apps/time_parallel/rank.h"

/* What all ranks share. It is read before anything is built, and refuses too few ranks. */
bool share_keep(Rank *rank, const Section *root, Error *error);
/* The leader's coarse run, its route and its cuts. */
bool scout_keep(Rank *rank, const Section *root, Error *error);
/* One rank's orders and leg. The leader's route is left to the scout. */
bool leg_keep(Rank *rank, bool leads, const Section *section, Error *error);

/* Of a checkpoint that is being read: the section of one rank's leg; whether that has recorded a
 * frame; and the number of frames up to the last that any leg has. */
Section leg_section(const Section *root, size_t rank);
bool leg_is_under_way(const Section *root, size_t rank);
size_t legs_reach(const Section *root);

/* Frees all that a rank keeps. It is here so that reading a checkpoint links without MPI. */
void rank_free(Rank *rank);

#endif
