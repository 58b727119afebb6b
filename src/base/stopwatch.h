/* Wall-clock and CPU time. */
#pragma once

#include <time.h>

static inline double clock_seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds since some fixed moment. */
static inline double stopwatch_now(void) {
  return clock_seconds(CLOCK_MONOTONIC);
}

/* The CPU time that this thread has used. */
static inline double thread_seconds(void) {
  return clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}
