/* A model of the schedules on any number of threads: every sweep's measured tasks are given to
 * threads as each schedule would. It knows nothing of caches or NUMA. */
#pragma once

#include "apps/bench/trial.h"

/* The machine that is modelled. */
typedef struct {
  int threads;
  Latencies latencies;
  double bandwidth; /* bytes/s that memory can supply */
  double scale;     /* from the profile's times to those of the median trial on one thread */
} Machine;

/* The sweeps' seconds; and as `serial`, the real ones that planning its new graphs took. */
bool replay_run(Breakdown *seconds, TeamProfile *profile, const ScheduleVariant *variant,
                const Machine *machine, Error *error);

/* How evenly `active` deals the mesh: sums of list lengths over a profile's sweeps for forces. */
typedef struct {
  double busiest, mean, bound; /* as in a LoadBound */
  double deal_seconds;         /* real ones, for one plan on average */
} Balance;

bool replay_balance(Balance *balance, TeamProfile *profile, int threads, Error *error);

/* The seconds of all its tasks. */
double profile_work(const TeamProfile *profile);
