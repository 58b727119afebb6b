/* Taking a checkpoint of all ranks while they work, after Chandy and Lamport (1985).
 *
 * The leader keeps its coarse run, and at once calls on every leg. Letters arrive in order, so a
 * leg that hears the call has heard all that the leader had said until then, and no more. It sends
 * its state, and the leader writes one file when it has them all. What legs have told each other
 * and the leader, they tell again when they resume. */
#ifndef DRAPE_APPS_TIME_PARALLEL_MUSTER_H
#define DRAPE_APPS_TIME_PARALLEL_MUSTER_H

#include "apps/time_parallel/rank.h"

/* These fail only if a letter cannot be sent. The watcher hears of a checkpoint that has failed. */

/* Passes a signal or the timer's end on to the leader. */
bool muster_plead(Rank *rank, Error *error);
/* On the leader. It does nothing during another muster, or once the run is stopping. */
bool muster_call(Rank *rank, Error *error);
bool muster_answer(Rank *rank, Error *error);
/* On the leader: takes in an answer, and writes the file after the last. */
void muster_take(Rank *rank, const ByteBuffer *answer);

#endif
