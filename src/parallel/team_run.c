/* Running a job on a team's items. A sweep may take only ten microseconds, so this is hot. */
#include "parallel/team.h"

#include <omp.h>
#include <sched.h>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "base/stopwatch.h"

enum { SPINS_BEFORE_YIELDING = 200 };

/* Returns the mode to restore. */
static unsigned denormals_flush(void) {
#ifdef __SSE2__
  const unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  return mode;
#else
  return 0;
#endif
}

static void denormals_restore(unsigned mode) {
#ifdef __SSE2__
  _mm_setcsr(mode);
#else
  (void)mode;
#endif
}

static inline void queued_run(const TeamCommand *command, size_t place, int thread) {
  Team *team = command->team;
  const size_t item = command->loads ? place : team->items.queue[place];
  const double start = team->profile ? stopwatch_now() : 0;
  if (!command->loads) {
    team->items.owners[item].thread = thread;
  }
  command->job->run(command->job, item, thread);
  if (team->profile && command->loads) {
    profile_add_other(team->profile, thread, stopwatch_now() - start);
  } else if (team->profile) {
    profile_add_item(team->profile, item, thread, stopwatch_now() - start);
  }
}

/* Successive passes alternate in direction, so each begins with what is still in the cache. */
static void range_run(const TeamCommand *command, IndexRange range, int thread) {
  static _Thread_local bool backward;
  backward = !backward;
  for (size_t k = range.begin; k < range.end; k++) {
    queued_run(command, backward ? range.begin + range.end - 1 - k : k, thread);
  }
}

/* Where a thread's run begins. A weighted item goes to the thread whose share holds its middle. */
static size_t range_start(const TeamCommand *command, int thread) {
  const size_t *loads = command->loads, threads = (size_t)command->team->threads;
  if (!loads) {
    return command->team->queue_starts[thread];
  }
  const size_t share = 2 * (loads[command->count] - loads[0]) * (size_t)thread;
  size_t place = 0;
  while (place < command->count &&
         (loads[place] + loads[place + 1] - 2 * loads[0]) * threads < share) {
    place++;
  }
  return place;
}

static void schedule_run(const TeamCommand *command, int thread) {
  const Team *team = command->team;
  const size_t count = command->count;
  if (command->serial) {
    range_run(command, (IndexRange){0, count}, thread);
  } else if (team->schedule == SCHEDULE_ACTIVE) {
    /* OpenMP may grant fewer threads than were asked for, so one may take several ranges. */
    for (int k = thread; k < team->threads; k += omp_get_num_threads()) {
      range_run(command, (IndexRange){range_start(command, k), range_start(command, k + 1)},
                thread);
    }
  } else if (team->schedule == SCHEDULE_STATIC) { // NOLINT(bugprone-branch-clone): pragmas differ
#pragma omp for schedule(static) nowait
    for (size_t place = 0; place < count; place++) {
      queued_run(command, place, thread);
    }
  } else if (team->schedule == SCHEDULE_DYNAMIC) {
#pragma omp for schedule(dynamic, team->chunk) nowait
    for (size_t place = 0; place < count; place++) {
      queued_run(command, place, thread);
    }
  } else {
#pragma omp for schedule(guided) nowait
    for (size_t place = 0; place < count; place++) {
      queued_run(command, place, thread);
    }
  }
}

static void cyclic_run(const TeamCommand *command, int thread) {
  const size_t threads = command->serial ? 1 : (size_t)omp_get_num_threads();
  for (size_t item = (size_t)thread; item < command->count; item += threads) {
    command->job->run(command->job, item, thread);
  }
}

/* The other threads take tasks while they wait at the barrier. */
static void tasks_run(const TeamCommand *command, int thread) {
  if (thread == 0) {
    command->job->run(command->job, 0, 0);
  }
  if (!command->serial) {
#pragma omp barrier
  }
}

static void command_run(const TeamCommand *command, int thread) {
  const unsigned mode = denormals_flush();
  command->loop(command, thread);
  denormals_restore(mode);
}

/* How long to spin before yielding, in case the awaited thread has no core of its own. */
static int team_spin_limit(const Team *team) {
  return team->oversubscribed ? 0 : SPINS_BEFORE_YIELDING;
}

static void spin_wait(int *spins) {
  if (*spins == 0) {
    sched_yield();
    return;
  }
  --*spins;
#ifdef __SSE2__
  _mm_pause();
#endif
}

static void mailbox_post(Mailbox *mailbox, const TeamCommand *command) {
  mailbox->command = *command;
  atomic_store_explicit(&mailbox->busy, omp_get_num_threads() - 1, memory_order_relaxed);
  atomic_fetch_add_explicit(&mailbox->posted, 1, memory_order_release);
}

static void mailbox_serve(Mailbox *mailbox, const Team *team) {
  for (unsigned seen = 0;; seen++) {
    int spins = team_spin_limit(team);
    while (atomic_load_explicit(&mailbox->posted, memory_order_acquire) == seen) {
      spin_wait(&spins);
    }
    if (!mailbox->command.job) {
      return;
    }
    command_run(&mailbox->command, omp_get_thread_num());
    atomic_fetch_sub_explicit(&mailbox->busy, 1, memory_order_release);
  }
}

static void team_dispatch(const Team *team, const TeamCommand *command) {
  if (command->serial) {
    command_run(command, 0);
  } else if (team->mailbox) {
    mailbox_post(team->mailbox, command);
    command_run(command, 0);
    int spins = team_spin_limit(team);
    while (atomic_load_explicit(&team->mailbox->busy, memory_order_acquire) > 0) {
      spin_wait(&spins);
    }
  } else {
#pragma omp parallel num_threads(team->threads)
    command_run(command, omp_get_thread_num());
  }
}

static void sweep_run(Team *team, const TeamCommand *command) {
  const double start = team->profile ? stopwatch_now() : 0;
  team_dispatch(team, command);
  if (team->profile) {
    profile_end_sweep(team->profile, stopwatch_now() - start);
  }
}

void team_run(Team *team, const Job *job) {
  sweep_run(team, &(TeamCommand){schedule_run, job, team, team->items.queued,
                                 .serial = team->threads == 1});
}

void team_run_weighted(Team *team, const size_t *loads, size_t count, const Job *job) {
  if (count > 0) {
    sweep_run(team, &(TeamCommand){schedule_run, job, team, count, loads,
                                   .serial = team->threads == 1 || count == 1});
  }
}

void team_parallel_for(const Team *team, size_t count, const Job *job) {
  if (count > 1) {
    team_dispatch(team,
                  &(TeamCommand){cyclic_run, job, .count = count, .serial = team->threads == 1});
  } else if (count == 1) {
    command_run(&(TeamCommand){cyclic_run, job, .count = 1, .serial = true}, 0);
  }
}

void team_run_tasks(const Team *team, const Job *job) {
  team_dispatch(team, &(TeamCommand){tasks_run, job, .serial = team->threads == 1});
}

void team_run_persistent(Team *team, const Job *lead) {
  if (team->threads == 1 || team->mailbox) {
    lead->run(lead, 0, 0);
    return;
  }
  Mailbox mailbox = {0};
  team->mailbox = &mailbox;
#pragma omp parallel num_threads(team->threads)
  {
    if (omp_get_thread_num() == 0) {
      lead->run(lead, 0, 0);
      mailbox_post(&mailbox, &(TeamCommand){0});
    } else {
      mailbox_serve(&mailbox, team);
    }
    /* A thread that is not bound may have moved. */
    team->thread_nodes[omp_get_thread_num()] = node_current();
  }
  team->mailbox = NULL;
}
