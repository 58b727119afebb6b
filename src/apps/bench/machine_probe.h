/* What a trial does to the machine that it runs on, and finds out about it. */
#pragma once

#include "parallel/team.h"

/* In seconds. */
typedef struct {
  double barrier; /* to post an empty job and join it, for each doubling of the threads */
  double take;    /* from one chunk to the next of an empty loop under `dynamic`, on all threads */
} Latencies;

/* Binds so many of OpenMP's threads to cores of their own, spread evenly over the affinity mask;
 * unless the user has asked OpenMP to bind them, or there are too few CPUs. It is for good. */
void threads_pin(int threads);

/* On the team's present threads, of which there must be several. False if memory ran out. */
bool latencies_measure(Latencies *latencies, Team *team);
