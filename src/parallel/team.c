#include "parallel/team.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

bool team_init(Team *team, int threads, Schedule schedule, Error *error) {
  if (threads < 0 || threads > TEAM_MAX_THREADS) {
    return error_input(error, NULL, "the number of threads must be from 1 to %d, not %d",
                       TEAM_MAX_THREADS, threads);
  }
  *team = (Team){.threads = threads ? threads : omp_get_max_threads(), .schedule = schedule};
  team->first_item = calloc((size_t)team->threads + 1, sizeof *team->first_item);
  return team->first_item || error_memory(error);
}

void team_free(Team *team) {
  free(team->first_item);
}

void team_deal(Team *team, const size_t *costs, size_t count) {
  double total = 0;
  for (size_t item = 0; item < count; item++) {
    total += (double)costs[item];
  }
  size_t item = 0;
  double dealt = 0;
  for (int thread = 0; thread < team->threads; thread++) {
    team->first_item[thread] = item;
    const double due = total * (thread + 1) / team->threads;
    while (item < count && dealt + (double)costs[item] / 2 <= due) {
      dealt += (double)costs[item++];
    }
  }
  team->first_item[team->threads] = team->item_count = count;
}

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

/* OpenMP may grant fewer threads than were asked for, so one may have to take several shares. */
static void run_shares(const Team *team, const Job *job, int thread) {
  for (int share = thread; share < team->threads; share += omp_get_num_threads()) {
    for (size_t item = team->first_item[share]; item < team->first_item[share + 1]; item++) {
      job->run(job, item, thread);
    }
  }
}

static void run_openmp_loop(const Team *team, const Job *job, int thread) {
  static const omp_sched_t kinds[] = {[SCHEDULE_STATIC] = omp_sched_static,
                                      [SCHEDULE_DYNAMIC] = omp_sched_dynamic,
                                      [SCHEDULE_GUIDED] = omp_sched_guided};
  omp_set_schedule(kinds[team->schedule], 0);
#pragma omp for schedule(runtime) nowait
  for (size_t item = 0; item < team->item_count; item++) {
    job->run(job, item, thread);
  }
}

static void run_part(const Team *team, const Job *job, int thread) {
  const unsigned mode = denormals_flush();
  if (team->threads == 1) {
    for (size_t item = 0; item < team->item_count; item++) {
      job->run(job, item, 0);
    }
  } else if (team->schedule == SCHEDULE_ACTIVE) {
    run_shares(team, job, thread);
  } else {
    run_openmp_loop(team, job, thread);
  }
  denormals_restore(mode);
}

/* Spins at first, and then gives way in case the awaited thread has no core of its own. */
static void wait_a_moment(int *spins) {
  enum { SPINS_BEFORE_YIELDING = 200 };
  if (*spins == SPINS_BEFORE_YIELDING) {
    sched_yield();
    return;
  }
  ++*spins;
#ifdef __SSE2__
  _mm_pause();
#endif
}

static void board_post(Board *board, const Job *job) {
  board->job = job;
  atomic_store_explicit(&board->busy, omp_get_num_threads() - 1, memory_order_relaxed);
  atomic_fetch_add_explicit(&board->posted, 1, memory_order_release);
}

static void board_serve(Board *board, const Team *team) {
  for (unsigned seen = 0;; seen++) {
    for (int spins = 0; atomic_load_explicit(&board->posted, memory_order_acquire) == seen;) {
      wait_a_moment(&spins);
    }
    if (!board->job) {
      return;
    }
    run_part(team, board->job, omp_get_thread_num());
    atomic_fetch_sub_explicit(&board->busy, 1, memory_order_release);
  }
}

void team_run(const Team *team, const Job *job) {
  if (team->threads == 1) {
    run_part(team, job, 0);
  } else if (team->board) {
    board_post(team->board, job);
    run_part(team, job, 0);
    for (int spins = 0; atomic_load_explicit(&team->board->busy, memory_order_acquire) > 0;) {
      wait_a_moment(&spins);
    }
  } else {
#pragma omp parallel num_threads(team->threads)
    run_part(team, job, omp_get_thread_num());
  }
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
      board_post(&board, NULL);
    } else {
      board_serve(&board, team);
    }
  }
  team->board = NULL;
}
