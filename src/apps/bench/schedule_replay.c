#include "apps/bench/schedule_replay.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "base/stopwatch.h"

/* One thread within a sweep, in seconds. */
typedef struct {
  double clock, busy;
} ThreadLoad;

typedef struct {
  const ScheduleVariant *variant;
  const Machine *machine;
  ThreadLoad loads[TEAM_MAX_THREADS];
  LIST(double) ends; /* of a plan's tasks */
  /* The sweep being replayed. */
  const TaskGraph *graph;
  StageKinds stages;
  const float *seconds;
} Replayer;

static const int ONE_NODE[TEAM_MAX_THREADS];

/* A job is posted and joined through a tree, whose depth grows with the logarithm of the threads.
 */
static double barrier_seconds(const Machine *machine) {
  return machine->latencies.barrier * log2(machine->threads);
}

static void load_add(const Replayer *replayer, ThreadLoad *load, size_t task) {
  const double seconds = replayer->machine->scale * replayer->seconds[task];
  load->clock += seconds;
  load->busy += seconds;
}

/* News of a finished task takes half of two threads' barrier to arrive. */
static void planned_replay(Replayer *replayer, ThreadLoad *load, uint32_t place) {
  const TaskPlan *plan = &replayer->graph->plan;
  const PlannedTask *planned = &plan->tasks.items[place];
  if (stage_is_among(replayer->graph, planned->task.stage, replayer->stages)) {
    for (uint32_t k = 0; k < planned->waits; k++) {
      const Wait wait = plan->waits.items[planned->first_wait + k];
      const double end = replayer->ends.items[plan->starts.items[wait.thread] + wait.count - 1];
      load->clock = MAX(load->clock, end > 0 ? end + replayer->machine->latencies.barrier / 2 : 0);
    }
    load_add(replayer, load, task_number(replayer->graph, planned->task));
  }
  replayer->ends.items[place] = load->clock;
}

/* Stage by stage, so that whatever a task waits for has been replayed. */
static void active_replay(Replayer *replayer) {
  const TaskPlan *plan = &replayer->graph->plan;
  uint32_t next[TEAM_MAX_THREADS];
  memcpy(next, plan->starts.items, (size_t)plan->threads * sizeof *next);
  for (uint32_t stage = 0; stage < replayer->graph->stages.count; stage++) {
    for (int thread = 0; thread < plan->threads; thread++) {
      for (; next[thread] < plan->starts.items[thread + 1] &&
             plan->tasks.items[next[thread]].task.stage <= stage;
           next[thread]++) {
        planned_replay(replayer, &replayer->loads[thread], next[thread]);
      }
    }
  }
}

/* The size of OpenMP's next chunk, as libgomp cuts them. */
static uint32_t chunk_size(const Replayer *replayer, uint32_t left, uint32_t taken) {
  const ScheduleVariant *variant = replayer->variant;
  if (variant->schedule == SCHEDULE_DYNAMIC) {
    return MIN((uint32_t)variant->chunk, left);
  }
  const uint32_t sharers =
      (uint32_t)replayer->machine->threads - (variant->schedule == SCHEDULE_STATIC ? taken : 0);
  return (left + sharers - 1) / sharers;
}

/* The loads are a binary heap, with the thread that is free first on top. */
static void heap_restore(ThreadLoad *loads, int count) {
  const ThreadLoad top = loads[0];
  int at = 0;
  for (int child = 1; child < count; child = 2 * at + 1) {
    child += child + 1 < count && loads[child + 1].clock < loads[child].clock;
    if (loads[child].clock > top.clock) {
      break;
    }
    loads[at] = loads[child];
    at = child;
  }
  loads[at] = top;
}

/* Under `static` each thread has one chunk. Otherwise the thread that is free first takes the next,
 * from a counter that serves one thread at a time. */
static void stage_replay(Replayer *replayer, uint32_t stage) {
  const TaskGraph *graph = replayer->graph;
  const bool all = replayer->variant->visits_empty,
             fixed = replayer->variant->schedule == SCHEDULE_STATIC;
  const uint32_t count = all ? stage_loop(graph, stage)->count : stage_loop(graph, stage)->listed;
  double counter = 0;
  for (uint32_t place = 0, chunks = 0; place < count; chunks++) {
    ThreadLoad *load = &replayer->loads[fixed ? chunks : 0];
    if (!fixed) {
      load->clock = counter = MAX(load->clock, counter) + replayer->machine->latencies.take;
    }
    for (const uint32_t end = place + chunk_size(replayer, count - place, chunks); place < end;
         place++) {
      load_add(replayer, load,
               task_number(graph, all ? (Task){stage, place} : listed_task(graph, stage, place)));
    }
    if (!fixed) {
      heap_restore(replayer->loads, replayer->machine->threads);
    }
  }
}

static ThreadLoad loads_most(const Replayer *replayer) {
  ThreadLoad most = {0};
  for (int thread = 0; thread < replayer->machine->threads; thread++) {
    const ThreadLoad *load = &replayer->loads[thread];
    most = (ThreadLoad){MAX(load->clock, most.clock), MAX(load->busy, most.busy)};
  }
  return most;
}

static void openmp_replay(Replayer *replayer) {
  bool first = true;
  for (uint32_t stage = 0; stage < replayer->graph->stages.count; stage++) {
    if (!stage_is_among(replayer->graph, stage, replayer->stages)) {
      continue;
    }
    const double start =
        first ? 0 : loads_most(replayer).clock + barrier_seconds(replayer->machine);
    for (int thread = 0; thread < replayer->machine->threads; thread++) {
      replayer->loads[thread].clock = start;
    }
    stage_replay(replayer, stage);
    first = false;
  }
}

static double bytes_moved(const TaskGraph *graph, StageKinds stages) {
  double bytes = 0;
  for (uint32_t stage = 0; stage < graph->stages.count; stage++) {
    for (uint32_t k = 0;
         stage_is_among(graph, stage, stages) && k < stage_loop(graph, stage)->listed; k++) {
      bytes += graph->stages.items[stage].bytes *
               (double)task_item(graph, listed_task(graph, stage, k))->cost;
    }
  }
  return bytes;
}

/* Returns the least time that memory allows. A search by OpenMP's tasks is taken to split evenly.
 */
static double sweep_replay(Replayer *replayer, const TeamProfile *profile,
                           const SweepRecord *record) {
  const Machine *machine = replayer->machine;
  memset(replayer->loads, 0, (size_t)machine->threads * sizeof *replayer->loads);
  replayer->seconds = profile->seconds.items + record->first;
  if (record->kind == SWEEP_LOOP) {
    for (size_t item = 0; item < record->count; item++) {
      load_add(replayer, &replayer->loads[item % (size_t)machine->threads], item);
    }
    return 0;
  }
  if (record->kind == SWEEP_TASKS) {
    const double share = machine->scale * replayer->seconds[0] / machine->threads;
    replayer->loads[0] = (ThreadLoad){share + barrier_seconds(machine), share};
    return 0;
  }
  replayer->graph = &profile->graphs.items[record->graph];
  replayer->stages = record->stages;
  (replayer->variant->schedule == SCHEDULE_ACTIVE ? active_replay : openmp_replay)(replayer);
  return isinf(machine->bandwidth)
             ? 0
             : bytes_moved(replayer->graph, record->stages) / machine->bandwidth;
}

/* Adds the time that it took. */
static bool graph_replan(TaskGraph *graph, int threads, double *seconds) {
  if (!graph_finish(graph, threads)) {
    return false;
  }
  for (size_t item = 0; item < graph->items.count; item++) {
    graph->items.items[item].home = NO_NODE;
  }
  const double start = stopwatch_now();
  graph_plan(graph, threads, ONE_NODE);
  *seconds += stopwatch_now() - start;
  return true;
}

double profile_work(const TeamProfile *profile) {
  double work = 0;
  for (size_t task = 0; task < profile->seconds.count; task++) {
    work += profile->seconds.items[task];
  }
  return work;
}

bool replay_run(Breakdown *seconds, TeamProfile *profile, const ScheduleVariant *variant,
                const Machine *machine, Error *error) {
  Replayer replayer = {variant, machine, .graph = NULL};
  *seconds = (Breakdown){.mean_busy = machine->scale * profile_work(profile) / machine->threads};
  bool ok = true;
  for (size_t g = 0; ok && variant->schedule == SCHEDULE_ACTIVE && g < profile->graphs.count; g++) {
    TaskGraph *graph = &profile->graphs.items[g];
    ok = graph_replan(graph, machine->threads, &seconds->serial) &&
         LIST_RESERVE(replayer.ends, graph->task_count + 1);
  }
  for (size_t r = 0; ok && r < profile->records.count; r++) {
    const SweepRecord *record = &profile->records.items[r];
    const double least = sweep_replay(&replayer, profile, record);
    const ThreadLoad most = loads_most(&replayer);
    const bool alone = record->kind == SWEEP_LOOP && record->count == 1;
    seconds->busiest += most.busy;
    seconds->parallel +=
        fmax(most.clock, least) - most.busy + (alone ? 0 : barrier_seconds(machine));
  }
  seconds->total = seconds->serial + seconds->busiest + seconds->parallel;
  free(replayer.ends.items);
  return ok || error_memory(error);
}

static void balance_add(Balance *balance, const TaskGraph *graph, double sweeps) {
  size_t loads[TEAM_MAX_THREADS] = {0}, busiest = 0, largest = 0, total = 0;
  for (size_t item = 0; item < graph->items.count; item++) {
    const size_t cost = graph->items.items[item].cost;
    if (cost > 0) {
      size_t *load = &loads[graph->plan.thread_of.items[item]];
      *load += cost;
      busiest = MAX(*load, busiest);
      largest = MAX(cost, largest);
      total += cost;
    }
  }
  const double mean = (double)total / graph->plan.threads;
  balance->busiest += sweeps * (double)busiest;
  balance->mean += sweeps * mean;
  balance->bound += sweeps * fmax(mean, (double)largest);
}

/* The graphs of a single loop are the sweeps over the mesh; those of an iteration deal it alike. */
bool replay_balance(Balance *balance, TeamProfile *profile, int threads, Error *error) {
  size_t plans = 0;
  *balance = (Balance){0};
  for (size_t g = 0; g < profile->graphs.count; g++) {
    TaskGraph *graph = &profile->graphs.items[g];
    size_t sweeps = 0;
    for (size_t r = 0; graph->loops.count == 1 && r < profile->records.count; r++) {
      sweeps +=
          profile->records.items[r].kind == SWEEP_GRAPH && profile->records.items[r].graph == g;
    }
    if (sweeps == 0) {
      continue;
    }
    if (!graph_replan(graph, threads, &balance->deal_seconds)) {
      return error_memory(error);
    }
    balance_add(balance, graph, (double)sweeps);
    plans++;
  }
  balance->deal_seconds /= (double)plans;
  return true;
}
