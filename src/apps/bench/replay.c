#include "apps/bench/replay.h"

#include <stdlib.h>
#include <string.h>

#include "base/stopwatch.h"

typedef struct {
  double seconds, listed;
} Load;

typedef struct {
  const Contender *contender;
  int threads;
  Load loads[TEAM_MAX_THREADS];       /* in the period being replayed */
  int thread_nodes[TEAM_MAX_THREADS]; /* all on one node */
  int *homes;                         /* [blocks]: likewise */
  int *previous_threads;              /* [blocks] */
  LoadBalancer balancer;
} Rehearsal;

static void load_add(Load *load, const ProfilePeriod *period, size_t block) {
  load->seconds += period->seconds[block];
  load->listed += (double)period->costs[block];
}

/* Returns the seconds that dealing took. */
static double active_rehearse(Rehearsal *rehearsal, const ProfilePeriod *period,
                              const Workload *work) {
  const double start = stopwatch_now();
  const int *thread_of = balancer_assign(&rehearsal->balancer, work)->thread_of;
  const double seconds = stopwatch_now() - start;
  for (size_t block = 0; block < period->count; block++) {
    rehearsal->previous_threads[block] = thread_of[block];
    if (thread_of[block] != NO_THREAD) {
      load_add(&rehearsal->loads[thread_of[block]], period, block);
    }
  }
  return seconds;
}

/* The size of OpenMP's next chunk, as libgomp cuts them. */
static size_t chunk_size(const Rehearsal *rehearsal, size_t left, size_t taken) {
  const Contender *contender = rehearsal->contender;
  if (contender->schedule == SCHEDULE_DYNAMIC) {
    return (size_t)contender->chunk < left ? (size_t)contender->chunk : left;
  }
  const size_t sharers =
      (size_t)rehearsal->threads - (contender->schedule == SCHEDULE_STATIC ? taken : 0);
  return (left + sharers - 1) / sharers;
}

static Load *load_first_free(Rehearsal *rehearsal) {
  Load *first = rehearsal->loads;
  for (int thread = 1; thread < rehearsal->threads; thread++) {
    first = rehearsal->loads[thread].seconds < first->seconds ? &rehearsal->loads[thread] : first;
  }
  return first;
}

/* Each chunk goes to the thread that is free first. Under `static` there is one for each thread, so
 * that comes to the same. Returns the number of chunks. */
static size_t openmp_rehearse(Rehearsal *rehearsal, const ProfilePeriod *period) {
  size_t left = 0, chunks = 0;
  for (size_t block = 0; block < period->count; block++) {
    left += period->costs[block] > 0;
  }
  for (size_t block = 0; left > 0; chunks++) {
    Load *load = load_first_free(rehearsal);
    for (const size_t end = left - chunk_size(rehearsal, left, chunks); left > end; block++) {
      load_add(load, period, block);
      left -= period->costs[block] > 0;
    }
  }
  return chunks;
}

static void period_replay(Replay *replay, Rehearsal *rehearsal, const ProfilePeriod *period) {
  const int threads = rehearsal->threads;
  const double sweeps = (double)period->sweeps;
  const Workload work = {period->count,    period->costs,
                         rehearsal->homes, rehearsal->previous_threads,
                         threads,          rehearsal->thread_nodes};
  memset(rehearsal->loads, 0, (size_t)threads * sizeof *rehearsal->loads);
  if (rehearsal->contender->schedule == SCHEDULE_ACTIVE) {
    replay->deal_seconds += active_rehearse(rehearsal, period, &work);
  } else {
    replay->chunks += sweeps * (double)openmp_rehearse(rehearsal, period) / threads;
  }
  Load most = {0};
  for (const Load *load = rehearsal->loads; load < rehearsal->loads + threads; load++) {
    most = (Load){fmax(most.seconds, load->seconds), fmax(most.listed, load->listed)};
    replay->mean += load->seconds / threads;
  }
  const LoadBound share = workload_bound(&work);
  replay->sweeps += sweeps;
  replay->busiest += most.seconds;
  replay->listed_busiest += sweeps * most.listed;
  replay->listed_mean += sweeps * share.mean;
  replay->listed_bound += sweeps * share.bound;
}

bool replay_run(Replay *replay, const TeamProfile *profile, const Contender *contender, int threads,
                Error *error) {
  size_t blocks = 0;
  for (size_t p = 0; p < profile->period_count; p++) {
    blocks = profile->periods[p].count > blocks ? profile->periods[p].count : blocks;
  }
  *replay = (Replay){.threads = threads};
  int *ints = calloc(2 * blocks + 1, sizeof *ints);
  if (!ints) {
    return error_memory(error);
  }
  Rehearsal rehearsal = {contender, threads, .homes = ints, .previous_threads = ints + blocks};
  for (size_t block = 0; block < blocks; block++) {
    rehearsal.previous_threads[block] = NO_THREAD;
  }
  const bool ok = balancer_init(&rehearsal.balancer, blocks, threads, error);
  for (size_t p = 0; ok && p < profile->period_count; p++) {
    period_replay(replay, &rehearsal, &profile->periods[p]);
  }
  replay->deal_seconds /= (double)profile->period_count;
  balancer_free(&rehearsal.balancer);
  free(ints);
  return ok;
}

Overheads overheads_fit(const Replay *replay, LapOverheads own, LapOverheads active,
                        const Breakdown *alone) {
  const double doublings = fmax(1, log2(replay->threads));
  const double extra = fmax(0, own.parallel - active.parallel);
  return (Overheads){.scale = alone->busiest / (replay->mean * replay->threads),
                     .serial = own.serial,
                     .join = active.parallel / (replay->sweeps * doublings),
                     .take = replay->chunks > 0 ? extra / replay->chunks : 0};
}

Breakdown replay_project(const Replay *replay, const Overheads *overheads) {
  Breakdown seconds = {.serial = overheads->serial,
                       .busiest = overheads->scale * replay->busiest,
                       .parallel = overheads->join * replay->sweeps * log2(replay->threads) +
                                   overheads->take * replay->chunks,
                       .mean_busy = overheads->scale * replay->mean};
  seconds.total = seconds.serial + seconds.busiest + seconds.parallel;
  return seconds;
}
