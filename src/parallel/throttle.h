/* Threads that wait for each other every few microseconds must all have a core. On a busy machine a
 * team therefore drops those that do not get one, and now and then tries them again. */
#pragma once

/* All zeros is a valid start. Times are in seconds. */
typedef struct {
  int limit;       /* on the threads; 0 for none */
  double watched;  /* in parallel regions, since the last verdict... */
  double starved;  /* ...and the sum over those of their time by the threads that lacked a core */
  double pause;    /* from one lowering to the next try */
  double next_try; /* on the stopwatch */
} Throttle;

typedef struct {
  int threads, starved;
  double seconds, ended;
} RegionReport;

/* Whether a thread that used so much CPU time in a region lacked a core. Waiting ones spin. */
static inline int thread_is_starved(double cpu_seconds, double seconds) {
  const double LEAST_SHARE = 0.7;
  return cpu_seconds < LEAST_SHARE * seconds;
}

void throttle_update(Throttle *throttle, RegionReport region);
