/* A model of the schedules on any number of threads: measured block costs are dealt as each
 * schedule would deal them. It knows nothing of caches, memory bandwidth or NUMA. */
#ifndef DRAPE_APPS_BENCH_REPLAY_H
#define DRAPE_APPS_BENCH_REPLAY_H

#include "apps/bench/lap.h"

/* Sums over all the sweeps of a profile. */
typedef struct {
  int threads;
  double sweeps;
  double busiest, mean;                             /* a thread's seconds inside blocks */
  double listed_busiest, listed_mean, listed_bound; /* by list length, as in a LoadBound */
  double chunks;                                    /* that a thread takes, on average */
  double deal_seconds;                              /* real ones, for one deal on average */
} Replay;

bool replay_run(Replay *replay, const TeamProfile *profile, const Contender *contender, int threads,
                Error *error);

/* As in a Breakdown. */
typedef struct {
  double serial, parallel;
} LapOverheads;

/* What a replay leaves out, in seconds. */
typedef struct {
  double scale;  /* from the profile's block costs to those of the median lap on one thread */
  double serial; /* in all */
  double join;   /* for each sweep and each doubling of the threads */
  double take;   /* for each chunk */
} Overheads;

/* `replay`, `own` and `active` are on one number of threads. The last takes no chunks, and so
 * shows what a sweep alone costs. `alone` is on one thread. */
Overheads overheads_fit(const Replay *replay, LapOverheads own, LapOverheads active,
                        const Breakdown *alone);
Breakdown replay_project(const Replay *replay, const Overheads *overheads);

#endif
