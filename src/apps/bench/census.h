/* Counts what a kernel does by watching it run, so that no figure can go out of date. */
#ifndef DRAPE_APPS_BENCH_CENSUS_H
#define DRAPE_APPS_BENCH_CENSUS_H

#include "apps/bench/drills.h"

/* Counts this thread's operations on floats between the two calls, at a trap for each instruction.
 * A multiply-add is two in each lane. A sum, product, quotient, root, reciprocal, minimum or
 * maximum is one, and all else none. The count is NAN where traps cannot be had. Not for two
 * threads. */
void operations_watch(void);
double operations_counted(void);

/* For each slot, the bytes that a drill must fetch from and write back to the arrays of a system of
 * one block. The scratch stays in cache, and is left out. False if memory ran out. */
bool traffic_count(double *bytes, const Drill *drill, Sim *sim);

#endif
