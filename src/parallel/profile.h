/* Timing of a team's loops. A sweep is one call of team_run or team_run_weighted. */
#pragma once

#include <stdalign.h>
#include <stddef.h>

#include "base/error.h"

enum { CACHE_LINE = 64 };

/* One thread's seconds inside items. */
typedef struct {
  alignas(CACHE_LINE) double total;
  double latest; /* in the sweep under way */
} ThreadTime;

/* The sweeps between one assignment of items and the next. */
typedef struct {
  size_t count;
  size_t *costs;   /* [count], as assigned */
  double *seconds; /* [count], summed over the sweeps */
  size_t sweeps;
} ProfilePeriod;

typedef struct {
  int threads;
  ThreadTime *busy; /* [threads] */
  size_t sweeps;
  double sweep_seconds;   /* from the start of each sweep to its end */
  double busiest_seconds; /* of that, what each sweep's busiest thread spent inside items */
  bool keeps_periods;
  ProfilePeriod *periods; /* [period_count] */
  size_t period_count;
  bool out_of_memory; /* memory ran out, and no more periods were kept */
} TeamProfile;

/* Free the profile even after a failure. */
bool profile_init(TeamProfile *profile, int threads, bool keeps_periods, Error *error);
void profile_free(TeamProfile *profile);

/* The team calls these. Threads may add distinct items at the same time. */
void profile_begin_period(TeamProfile *profile, const size_t *costs, size_t count);
void profile_add_item(TeamProfile *profile, size_t item, int thread, double seconds);
/* For work that is not one of the assigned items. */
void profile_add_other(TeamProfile *profile, int thread, double seconds);
void profile_end_sweep(TeamProfile *profile, double seconds);
