/* The threads of one simulation, and the loop that deals items of work to them. team.c decides who
 * does what, and team_run.c does it. */
#ifndef DRAPE_PARALLEL_TEAM_H
#define DRAPE_PARALLEL_TEAM_H

#include <stdatomic.h>

#include "parallel/deal.h"
#include "parallel/numa.h"
#include "parallel/profile.h"

enum { TEAM_MAX_THREADS = 4096 };

/* Callers embed this as the first member of a struct that holds the job's arguments. */
typedef struct Job Job;
struct Job {
  void (*run)(const Job *job, size_t item, int thread);
};

typedef struct Team Team;

/* A job, and how each thread finds its part of it. */
typedef struct Order Order;
struct Order {
  void (*loop)(const Order *order, int thread);
  const Job *job;
  Team *team;   /* whose items are run; NULL for any other loop */
  size_t count; /* iterations of a parallel for */
  bool serial;  /* the team is one thread, and so has no parallel region of its own */
};

/* How an engaged team's first thread hands out jobs. The counters have a cache line each. */
typedef struct {
  alignas(CACHE_LINE) atomic_uint posted; /* jobs so far */
  Order order;                            /* the latest; one without a job dismisses the team */
  alignas(CACHE_LINE) atomic_int busy;    /* other threads that have not finished it */
} Board;

/* The thread that last ran an item. Sharing a cache line would slow the dynamic schedules. */
typedef struct {
  alignas(CACHE_LINE) int thread;
} Owner;

/* The items, and the order in which they are run. */
typedef struct {
  size_t count;
  size_t *costs; /* [count] */
  int *homes;    /* [count]: as in a Workload */
  int *holders;  /* [count]: likewise */
  Owner *owners; /* [count] */
  size_t *queue; /* [queued]: those that cost anything, rising; under `active`, share by share */
  size_t queued;
  Dealer dealer;
} Roster;

typedef struct {
  int threads; /* 0 lets OpenMP choose */
  Schedule schedule;
  int chunk; /* items that a thread takes at a time under SCHEDULE_DYNAMIC; 0 means 1 */
  Placement placement;
} TeamSettings;

struct Team {
  Board *board;         /* NULL unless engaged */
  TeamProfile *profile; /* NULL unless profiled */
  int threads, most_threads;
  Schedule schedule;
  int chunk;
  bool crowded;      /* there are more threads than cores for them */
  size_t *shares;    /* [threads + 1]: where each thread's part of the queue starts, if `active` */
  int *thread_nodes; /* [threads]: where each last ran. The team never binds a thread */
  Roster roster;
  Placer placer;
};

/* Free the team even after a failure. */
bool team_init(Team *team, TeamSettings settings, Error *error);
void team_free(Team *team);

/* Places an item's memory among the NUMA nodes: whole pages, not yet written. */
void team_place(Team *team, size_t item, float *memory, size_t floats);

/* Sets the items and their costs. No schedule runs an item of cost 0. False if memory ran out,
 * which cannot happen when `count` is the same as last time. Not for use within team_run. */
bool team_deal(Team *team, const size_t *costs, size_t count);

/* Runs the job on every item, and returns when all are done. Denormal numbers count as zero
 * meanwhile: decaying values would otherwise slow some CPUs a hundredfold. */
void team_run(Team *team, const Job *job);

/* Likewise, on `count` other items, which the threads take in turn. */
void team_spread(const Team *team, size_t count, const Job *job);

/* For work that is too fine to be an item by itself: its batches of a fixed size. */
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
void team_branch(const Team *team, const Job *job);

/* Runs `lead` once, on this thread, while the others stand by for its calls of team_run. Those then
 * cost no system call, which matters when a job takes microseconds. */
void team_engage(Team *team, const Job *lead);

/* The thread that last ran an item, or 0 if none has. */
int team_owner(const Team *team, size_t item);

/* For experiments, on a team that is not engaged. */

/* Goes on under another schedule, with no more threads than the team began with. */
void team_regroup(Team *team, int threads, Schedule schedule, int chunk);
/* Measures into a profile for at least as many threads; or stops, with NULL. */
void team_profile(Team *team, TeamProfile *profile);

#endif
