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
  double *ends; /* [the plan's tasks] */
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

static void load_add(const Replayer *replayer, ThreadLoad *load, size_t task, double portion) {
  const double seconds = portion * replayer->machine->scale * replayer->seconds[task];
  load->clock += seconds;
  load->busy += seconds;
}

/* A share costs a strip more than its own, for the rows round it and for starting. */
static double share_portion(const TaskGraph *graph, const PlannedTask *planned) {
  const WorkItem *item = task_item(graph, planned->task);
  return strips_are_all(planned->strips)
             ? 1
             : (double)strips_cost(graph, item, planned->strips) / (double)item->cost +
                   1.0 / item->strips;
}

/* False if it waits for a task that has not been replayed. News of a finished task takes half of
 * two threads' barrier to reach another. */
static bool planned_replay(Replayer *replayer, const uint32_t *done, uint32_t thread) {
  const TaskGraph *graph = replayer->graph;
  const TaskPlan *plan = &graph->plan;
  const uint32_t place = plan->starts.items[thread] + done[thread];
  const PlannedTask *planned = &plan->tasks.items[place];
  ThreadLoad *load = &replayer->loads[thread];
  if (stage_is_among(graph, planned->task.stage, replayer->stages)) {
    for (uint32_t k = 0; k < planned->waits; k++) {
      const Wait wait = plan->waits.items[planned->first_wait + k];
      if (done[wait.thread] < wait.count) {
        return false;
      }
      const double end = replayer->ends[plan->starts.items[wait.thread] + wait.count - 1];
      if (wait.thread != thread && end > 0) {
        load->clock = MAX(load->clock, end + replayer->machine->latencies.barrier / 2);
      }
    }
    load_add(replayer, load, task_number(graph, planned->task), share_portion(graph, planned));
  }
  replayer->ends[place] = load->clock;
  return true;
}

static void active_replay(Replayer *replayer) {
  const TaskPlan *plan = &replayer->graph->plan;
  uint32_t done[TEAM_MAX_THREADS];
  memset(done, 0, (size_t)plan->threads * sizeof *done);
  for (size_t left = plan->tasks.count; left > 0;) {
    for (uint32_t thread = 0; thread < (uint32_t)plan->threads; thread++) {
      const uint32_t count = plan->starts.items[thread + 1] - plan->starts.items[thread];
      for (; done[thread] < count && planned_replay(replayer, done, thread); left--) {
        done[thread]++;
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
  const uint32_t chain_end = stage_chain_end(graph, stage);
  double counter = 0;
  for (uint32_t place = 0, chunks = 0; place < count; chunks++) {
    ThreadLoad *load = &replayer->loads[fixed ? chunks : 0];
    if (!fixed) {
      load->clock = counter = MAX(load->clock, counter) + replayer->machine->latencies.take;
    }
    for (const uint32_t end = place + chunk_size(replayer, count - place, chunks); place < end;
         place++) {
      for (Task task = all ? (Task){stage, place} : listed_task(graph, stage, place);
           task.stage < chain_end; task.stage++) {
        load_add(replayer, load, task_number(graph, task), 1);
      }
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
  const TaskGraph *graph = replayer->graph;
  for (uint32_t stage = 0; stage < graph->stages.count; stage = stage_chain_end(graph, stage)) {
    if (!chain_is_among(graph, stage, replayer->stages)) {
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
      load_add(replayer, &replayer->loads[item % (size_t)machine->threads], item, 1);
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

/* Whether it was built during the profile. */
static bool graph_is_new(const TeamProfile *profile, size_t graph) {
  const SweepRecord *first = profile->records.items;
  while (first->kind != SWEEP_GRAPH || first->graph != graph) {
    first++;
  }
  return first->first_run;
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
  size_t most_tasks = 0;
  bool ok = true;
  for (size_t g = 0; ok && variant->schedule == SCHEDULE_ACTIVE && g < profile->graphs.count; g++) {
    TaskGraph *graph = &profile->graphs.items[g];
    double planning = 0;
    ok = graph_replan(graph, machine->threads, &planning);
    most_tasks = MAX(graph->plan.tasks.count, most_tasks);
    seconds->serial += graph_is_new(profile, g) ? planning : 0;
  }
  ok = ok && (replayer.ends = calloc(most_tasks + 1, sizeof *replayer.ends));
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
  free(replayer.ends);
  return ok || error_memory(error);
}

/* Of the graph's first loop. */
static void balance_add(Balance *balance, const TaskGraph *graph, double sweeps) {
  const TaskPlan *plan = &graph->plan;
  size_t loads[TEAM_MAX_THREADS] = {0}, busiest = 0, largest = 0, total = 0;
  for (size_t number = 0; number < graph->loops.items[0].count; number++) {
    const WorkItem *item = &graph->items.items[number];
    const bool cut = plan->cut.items[number];
    for (uint32_t strip = item->first_strip; strip < item->first_strip + item->strips; strip++) {
      largest = MAX(graph->strip_costs.items[strip], largest);
      loads[cut ? plan->strip_threads.items[strip] : 0] +=
          cut ? graph->strip_costs.items[strip] : 0;
    }
    if (item->cost > 0 && !cut) {
      loads[plan->thread_of.items[number]] += item->cost;
    }
    largest = MAX(item->strips > 0 ? 0 : item->cost, largest);
    total += item->cost;
  }
  for (int thread = 0; thread < plan->threads; thread++) {
    busiest = MAX(loads[thread], busiest);
  }
  const double mean = (double)total / plan->threads;
  balance->busiest += sweeps * (double)busiest;
  balance->mean += sweeps * mean;
  balance->bound += sweeps * fmax(mean, (double)largest);
}

/* The sweeps that find forces: those of an iteration if there are any, or else all. */
static bool finds_forces(const TeamProfile *profile, const TaskGraph *graph) {
  bool any_strips = false;
  for (size_t g = 0; g < profile->graphs.count; g++) {
    any_strips |= profile->graphs.items[g].strip_costs.count > 0;
  }
  return graph->stages.items[graph->stages.count - 1].loop == 0 &&
         (graph->strip_costs.count > 0 || !any_strips);
}

bool replay_balance(Balance *balance, TeamProfile *profile, int threads, Error *error) {
  size_t plans = 0;
  *balance = (Balance){0};
  for (size_t g = 0; g < profile->graphs.count; g++) {
    TaskGraph *graph = &profile->graphs.items[g];
    size_t sweeps = 0;
    const size_t records = finds_forces(profile, graph) ? profile->records.count : 0;
    for (size_t r = 0; r < records; r++) {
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
