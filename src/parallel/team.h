/* The threads of one simulation, and the loop that deals items of work to them. */
#ifndef DRAPE_PARALLEL_TEAM_H
#define DRAPE_PARALLEL_TEAM_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stddef.h>

#include "base/error.h"
#include "parallel/schedule.h"

enum { TEAM_MAX_THREADS = 4096, CACHE_LINE = 64 };

/* Callers embed this as the first member of a struct that holds the job's arguments. */
typedef struct Job Job;
struct Job {
  void (*run)(const Job *job, size_t item, int thread);
};

/* How an engaged team's first thread hands out jobs. The counters have a cache line each. */
typedef struct {
  alignas(CACHE_LINE) atomic_uint posted; /* jobs so far */
  const Job *job;                         /* the latest; NULL dismisses the team */
  alignas(CACHE_LINE) atomic_int busy;    /* other threads that have not finished it */
} Board;

typedef struct {
  Board *board; /* NULL unless engaged */
  int threads;
  Schedule schedule;
  size_t item_count;
  size_t *first_item; /* [threads + 1]: each thread's share under SCHEDULE_ACTIVE */
} Team;

/* With `threads` 0, OpenMP chooses the number. */
bool team_init(Team *team, int threads, Schedule schedule, Error *error);
void team_free(Team *team);

/* Sets the items, and splits them so that the threads' summed costs are as even as may be. */
void team_deal(Team *team, const size_t *costs, size_t count);

/* Runs the job on every item, and returns when all are done. Denormal numbers count as zero
 * meanwhile: decaying values would otherwise slow some CPUs a hundredfold. */
void team_run(const Team *team, const Job *job);

/* Runs `lead` once, on this thread, while the others stand by for its calls of team_run. Those then
 * cost no system call, which matters when a job takes microseconds. */
void team_engage(Team *team, const Job *lead);

#endif
