/* A model of the schedules on any number of threads: measured block costs are assigned to threads
 * as each schedule would. It knows nothing of caches, memory bandwidth or NUMA. */
#pragma once

#include "apps/bench/trial.h"

/* Sums over all the sweeps of a profile. */
typedef struct {
  int threads;
  double sweeps;
  double busiest, mean;                       /* a thread's seconds inside blocks */
  double work_busiest, work_mean, work_bound; /* By active particles, as in a LoadBound */
  double chunks;                              /* that a thread takes, on average */
  double assign_seconds;                      /* real ones, for one assignment on average */
} Replay;

bool replay_run(Replay *replay, const TeamProfile *profile, const ScheduleVariant *variant,
                int threads, Error *error);

/* What a replay leaves out, in seconds. */
typedef struct {
  double scale;  /* from the profile's block costs to those of the median trial on one thread */
  double serial; /* in all */
  double join;   /* for each sweep and each doubling of the threads */
  double take;   /* for each chunk */
} Overheads;

/* `replay`, `own` and `active` are on one number of threads. The last takes no chunks, and so
 * shows what a sweep alone costs. `alone` is on one thread. */
Overheads overheads_fit(const Replay *replay, Breakdown own, Breakdown active,
                        const Breakdown *alone);
Breakdown replay_predict(const Replay *replay, const Overheads *overheads);
