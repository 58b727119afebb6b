#include "apps/bench/schedule_replay.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "base/stopwatch.h"

typedef struct {
  double seconds, work;
} Load;

typedef struct {
  const ScheduleVariant *variant;
  int threads;
  Load loads[TEAM_MAX_THREADS];       /* in the period being replayed */
  int thread_nodes[TEAM_MAX_THREADS]; /* all on one node */
  int *homes;                         /* [blocks]: likewise */
  int *previous_threads;              /* [blocks] */
  LoadBalancer balancer;
} Replayer;

static void load_add(Load *load, const ProfilePeriod *period, size_t block) {
  load->seconds += period->seconds[block];
  load->work += (double)period->costs[block];
}

/* Returns the seconds that assigning the blocks took. */
static double active_replay(Replayer *replayer, const ProfilePeriod *period, const Workload *work) {
  const double start = stopwatch_now();
  const int *thread_of = balancer_assign(&replayer->balancer, work)->thread_of;
  const double seconds = stopwatch_now() - start;
  for (size_t block = 0; block < period->count; block++) {
    replayer->previous_threads[block] = thread_of[block];
    if (thread_of[block] != NO_THREAD) {
      load_add(&replayer->loads[thread_of[block]], period, block);
    }
  }
  return seconds;
}

/* The size of OpenMP's next chunk, as libgomp cuts them. */
static size_t chunk_size(const Replayer *replayer, size_t left, size_t taken) {
  const ScheduleVariant *variant = replayer->variant;
  if (variant->schedule == SCHEDULE_DYNAMIC) {
    return (size_t)variant->chunk < left ? (size_t)variant->chunk : left;
  }
  const size_t sharers =
      (size_t)replayer->threads - (variant->schedule == SCHEDULE_STATIC ? taken : 0);
  return (left + sharers - 1) / sharers;
}

static Load *load_first_free(Replayer *replayer) {
  Load *first = replayer->loads;
  for (int thread = 1; thread < replayer->threads; thread++) {
    first = replayer->loads[thread].seconds < first->seconds ? &replayer->loads[thread] : first;
  }
  return first;
}

/* Each chunk goes to the thread that is free first. Under `static` there is one for each thread, so
 * that comes to the same. Returns the number of chunks. */
static size_t openmp_replay(Replayer *replayer, const ProfilePeriod *period) {
  size_t left = 0, chunks = 0;
  for (size_t block = 0; block < period->count; block++) {
    left += period->costs[block] > 0;
  }
  for (size_t block = 0; left > 0; chunks++) {
    Load *load = load_first_free(replayer);
    for (const size_t end = left - chunk_size(replayer, left, chunks); left > end; block++) {
      load_add(load, period, block);
      left -= period->costs[block] > 0;
    }
  }
  return chunks;
}

static void period_replay(Replay *replay, Replayer *replayer, const ProfilePeriod *period) {
  const int threads = replayer->threads;
  const double sweeps = (double)period->sweeps;
  const Workload work = {period->count,   period->costs,
                         replayer->homes, replayer->previous_threads,
                         threads,         replayer->thread_nodes};
  memset(replayer->loads, 0, (size_t)threads * sizeof *replayer->loads);
  if (replayer->variant->schedule == SCHEDULE_ACTIVE) {
    replay->assign_seconds += active_replay(replayer, period, &work);
  } else {
    replay->chunks += sweeps * (double)openmp_replay(replayer, period) / threads;
  }
  Load most = {0};
  for (const Load *load = replayer->loads; load < replayer->loads + threads; load++) {
    most = (Load){fmax(most.seconds, load->seconds), fmax(most.work, load->work)};
    replay->mean += load->seconds / threads;
  }
  const LoadBound share = workload_bound(&work);
  replay->sweeps += sweeps;
  replay->busiest += most.seconds;
  replay->work_busiest += sweeps * most.work;
  replay->work_mean += sweeps * share.mean;
  replay->work_bound += sweeps * share.bound;
}

bool replay_run(Replay *replay, const TeamProfile *profile, const ScheduleVariant *variant,
                int threads, Error *error) {
  size_t blocks = 0;
  for (size_t p = 0; p < profile->period_count; p++) {
    blocks = MAX(profile->periods[p].count, blocks);
  }
  *replay = (Replay){.threads = threads};
  int *ints = calloc(2 * blocks + 1, sizeof *ints);
  if (!ints) {
    return error_memory(error);
  }
  Replayer replayer = {variant, threads, .homes = ints, .previous_threads = ints + blocks};
  for (size_t block = 0; block < blocks; block++) {
    replayer.previous_threads[block] = NO_THREAD;
  }
  const bool ok = balancer_init(&replayer.balancer, blocks, threads, error);
  for (size_t p = 0; ok && p < profile->period_count; p++) {
    period_replay(replay, &replayer, &profile->periods[p]);
  }
  replay->assign_seconds /= (double)profile->period_count;
  balancer_free(&replayer.balancer);
  free(ints);
  return ok;
}

Overheads overheads_fit(const Replay *replay, Breakdown own, Breakdown active,
                        const Breakdown *alone) {
  const double doublings = fmax(1, log2(replay->threads));
  const double extra = fmax(0, own.parallel - active.parallel);
  return (Overheads){.scale = alone->busiest / (replay->mean * replay->threads),
                     .serial = own.serial,
                     .join = active.parallel / (replay->sweeps * doublings),
                     .take = replay->chunks > 0 ? extra / replay->chunks : 0};
}

Breakdown replay_predict(const Replay *replay, const Overheads *overheads) {
  Breakdown seconds = {.serial = overheads->serial,
                       .busiest = overheads->scale * replay->busiest,
                       .parallel = overheads->join * replay->sweeps * log2(replay->threads) +
                                   overheads->take * replay->chunks,
                       .mean_busy = overheads->scale * replay->mean};
  seconds.total = seconds.serial + seconds.busiest + seconds.parallel;
  return seconds;
}
