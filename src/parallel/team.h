/* The OpenMP threads of one simulation, and the parallel loops that they run. team.c assigns items
 * of work to threads, and team_run.c runs them. */
#pragma once

#include <stdatomic.h>

#include "parallel/load_balance.h"
#include "parallel/numa.h"
#include "parallel/profile.h"

enum { TEAM_MAX_THREADS = 4096 };

/* Callers embed this as the first member of a struct that holds the job's arguments. */
typedef struct Job Job;
struct Job {
  void (*run)(const Job *job, size_t item, int thread);
};

typedef struct Team Team;

/* A job, and the loop by which each thread finds its part of it. */
typedef struct TeamCommand TeamCommand;
struct TeamCommand {
  void (*loop)(const TeamCommand *command, int thread);
  const Job *job;
  Team *team;          /* whose items are run; NULL for any other loop */
  size_t count;        /* of items */
  const size_t *loads; /* or NULL; see team_run_weighted */
  bool serial;         /* the team is one thread, and so has no parallel region of its own */
};

/* How thread 0 posts jobs within a persistent region. The counters have a cache line each. */
typedef struct {
  alignas(CACHE_LINE) atomic_uint posted; /* jobs so far */
  TeamCommand command;                    /* the latest; one without a job ends the region */
  alignas(CACHE_LINE) atomic_int busy;    /* other threads that have not finished it */
} Mailbox;

/* The thread that last ran an item. Sharing a cache line would slow the dynamic schedules. */
typedef struct {
  alignas(CACHE_LINE) int thread;
} ItemOwner;

/* The items, and the order in which they are run. */
typedef struct {
  size_t count;
  size_t *costs;         /* [count] */
  int *homes;            /* [count]: as in a Workload */
  int *previous_threads; /* [count]: likewise */
  ItemOwner *owners;     /* [count] */
  size_t *queue;         /* [queued]: the items of nonzero cost, in order; by thread if `active` */
  size_t queued;
  LoadBalancer balancer;
} WorkItems;

typedef struct {
  int threads; /* 0 lets OpenMP choose */
  Schedule schedule;
  int chunk; /* items that a thread takes at a time under SCHEDULE_DYNAMIC; 0 means 1 */
  Placement placement;
} TeamSettings;

struct Team {
  Mailbox *mailbox;     /* NULL outside a persistent region */
  TeamProfile *profile; /* NULL unless profiled */
  int threads, max_threads;
  Schedule schedule;
  int chunk;
  bool oversubscribed;  /* there are more threads than cores for them */
  size_t *queue_starts; /* [threads + 1]: of each thread's part of the queue, if `active` */
  int *thread_nodes;    /* [threads]: where each last ran. The team never binds a thread */
  WorkItems items;
  NumaPolicy policy;
};

/* Free the team even after a failure. */
bool team_init(Team *team, TeamSettings settings, Error *error);
void team_free(Team *team);

/* Places an item's memory among the NUMA nodes: whole pages, not yet written. */
void team_place_pages(Team *team, size_t item, float *memory, size_t floats);

/* Sets the items and their costs, and assigns them to threads. Items of cost 0 are never run. False
 * if memory ran out, which cannot happen if `count` is unchanged. Not for use within team_run. */
bool team_assign(Team *team, const size_t *costs, size_t count);

/* Runs the job on every item, and returns when all are done. Denormal numbers count as zero
 * meanwhile: decaying values would otherwise slow some CPUs a hundredfold. */
void team_run(Team *team, const Job *job);

/* Likewise, and under the same schedule, on `count` other items. `loads` has the running sum of
 * their costs, none 0, before each and after the last. `active` gives each thread a run of them. */
void team_run_weighted(Team *team, const size_t *loads, size_t count, const Job *job);

/* Likewise, as a parallel for over `count` other items, which go to the threads cyclically. */
void team_parallel_for(const Team *team, size_t count, const Job *job);

/* Work that is too fine to be an item by itself is cut into batches of a fixed size. */
typedef struct {
  size_t begin, end;
} IndexRange;

static inline size_t batch_count(size_t size, size_t total) {
  return (total + size - 1) / size;
}

static inline IndexRange batch_of(size_t item, size_t size, size_t total) {
  return (IndexRange){item * size, (item + 1) * size < total ? (item + 1) * size : total};
}

/* Runs the job once. Unless the team is one thread, it may spawn OpenMP tasks for all to take. */
void team_run_tasks(const Team *team, const Job *job);

/* A persistent parallel region: runs `lead` once, on this thread, while the others spin waiting for
 * its jobs. Those then cost no system call, which matters when a job takes microseconds. */
void team_run_persistent(Team *team, const Job *lead);

/* The thread that last ran an item, or 0 if none has. */
int team_owner(const Team *team, size_t item);

/* For experiments, outside a persistent region. */

/* Changes the schedule and the thread count, which may not exceed the initial one. */
void team_reconfigure(Team *team, int threads, Schedule schedule, int chunk);
/* Measures into a profile for at least as many threads; or stops, with NULL. */
void team_set_profile(Team *team, TeamProfile *profile);
