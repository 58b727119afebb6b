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

static inline void run_queued(Team *team, const Job *job, size_t place, int thread) {
  const size_t item = team->roster.queue[place];
  team->roster.owners[item].thread = thread;
  if (team->profile) {
    const double start = stopwatch_now();
    job->run(job, item, thread);
    profile_add_item(team->profile, item, thread, stopwatch_now() - start);
  } else {
    job->run(job, item, thread);
  }
}

/* Each pass over a share goes the other way, and so begins with what is still in the cache. */
static void run_share(Team *team, const Job *job, IndexRange share, int thread) {
  static _Thread_local bool backward;
  backward = !backward;
  for (size_t k = share.begin; k < share.end; k++) {
    run_queued(team, job, backward ? share.begin + share.end - 1 - k : k, thread);
  }
}

static void run_scheduled(const Order *order, int thread) {
  Team *team = order->team;
  const Job *job = order->job;
  const size_t count = team->roster.queued;
  if (order->serial) {
    run_share(team, job, (IndexRange){0, count}, thread);
  } else if (team->schedule == SCHEDULE_ACTIVE) {
    /* OpenMP may grant fewer threads than were asked for, so one may take several ranges. */
    for (int k = thread; k < team->threads; k += omp_get_num_threads()) {
      run_share(team, job, (IndexRange){team->shares[k], team->shares[k + 1]}, thread);
    }
  } else if (team->schedule == SCHEDULE_STATIC) { // NOLINT(bugprone-branch-clone): pragmas differ
#pragma omp for schedule(static) nowait
    for (size_t place = 0; place < count; place++) {
      run_queued(team, job, place, thread);
    }
  } else if (team->schedule == SCHEDULE_DYNAMIC) {
#pragma omp for schedule(dynamic, team->chunk) nowait
    for (size_t place = 0; place < count; place++) {
      run_queued(team, job, place, thread);
    }
  } else {
#pragma omp for schedule(guided) nowait
    for (size_t place = 0; place < count; place++) {
      run_queued(team, job, place, thread);
    }
  }
}

static void run_in_turn(const Order *order, int thread) {
  const size_t threads = order->serial ? 1 : (size_t)omp_get_num_threads();
  for (size_t item = (size_t)thread; item < order->count; item += threads) {
    order->job->run(order->job, item, thread);
  }
}

/* The other threads take tasks while they wait at the barrier. */
static void run_branching(const Order *order, int thread) {
  if (thread == 0) {
    order->job->run(order->job, 0, 0);
  }
  if (!order->serial) {
#pragma omp barrier
  }
}

static void run_part(const Order *order, int thread) {
  const unsigned mode = denormals_flush();
  order->loop(order, thread);
  denormals_restore(mode);
}

/* How long to spin before giving way, in case the awaited thread has no core of its own. */
static int team_patience(const Team *team) {
  return team->crowded ? 0 : SPINS_BEFORE_YIELDING;
}

static void wait_a_moment(int *patience) {
  if (*patience == 0) {
    sched_yield();
    return;
  }
  --*patience;
#ifdef __SSE2__
  _mm_pause();
#endif
}

static void board_post(Board *board, const Order *order) {
  board->order = *order;
  atomic_store_explicit(&board->busy, omp_get_num_threads() - 1, memory_order_relaxed);
  atomic_fetch_add_explicit(&board->posted, 1, memory_order_release);
}

static void board_serve(Board *board, const Team *team) {
  for (unsigned seen = 0;; seen++) {
    int patience = team_patience(team);
    while (atomic_load_explicit(&board->posted, memory_order_acquire) == seen) {
      wait_a_moment(&patience);
    }
    if (!board->order.job) {
      return;
    }
    run_part(&board->order, omp_get_thread_num());
    atomic_fetch_sub_explicit(&board->busy, 1, memory_order_release);
  }
}

static void team_obey(const Team *team, const Order *order) {
  if (order->serial) {
    run_part(order, 0);
  } else if (team->board) {
    board_post(team->board, order);
    run_part(order, 0);
    int patience = team_patience(team);
    while (atomic_load_explicit(&team->board->busy, memory_order_acquire) > 0) {
      wait_a_moment(&patience);
    }
  } else {
#pragma omp parallel num_threads(team->threads)
    run_part(order, omp_get_thread_num());
  }
}

void team_run(Team *team, const Job *job) {
  const double start = team->profile ? stopwatch_now() : 0;
  team_obey(team, &(Order){run_scheduled, job, team, .serial = team->threads == 1});
  if (team->profile) {
    profile_end_sweep(team->profile, stopwatch_now() - start);
  }
}

void team_spread(const Team *team, size_t count, const Job *job) {
  if (count > 1) {
    team_obey(team, &(Order){run_in_turn, job, .count = count, .serial = team->threads == 1});
  } else if (count == 1) {
    run_part(&(Order){run_in_turn, job, .count = 1, .serial = true}, 0);
  }
}

void team_branch(const Team *team, const Job *job) {
  team_obey(team, &(Order){run_branching, job, .serial = team->threads == 1});
}

void team_engage(Team *team, const Job *lead) {
  if (team->threads == 1 || team->board) {
    lead->run(lead, 0, 0);
    return;
  }
  Board board = {0};
  team->board = &board;
#pragma omp parallel num_threads(team->threads)
  {
    if (omp_get_thread_num() == 0) {
      lead->run(lead, 0, 0);
      board_post(&board, &(Order){0});
    } else {
      board_serve(&board, team);
    }
    /* A thread that is not bound may have moved. */
    team->thread_nodes[omp_get_thread_num()] = node_of_caller();
  }
  team->board = NULL;
}
