/* The order of a graph's tasks on each thread, and the waits between threads. */
#include <string.h>

#include "base/scalar.h"
#include "parallel/task_graph.h"

static void loop_deal(TaskGraph *graph, const ParallelLoop *loop, int threads,
                      const int *thread_nodes) {
  TaskPlan *plan = &graph->plan;
  int *homes = plan->hints.items, *previous = homes + loop->count;
  for (uint32_t k = 0; k < loop->count; k++) {
    const WorkItem *item = &graph->items.items[loop->first_item + k];
    plan->costs.items[k] = item->cost;
    homes[k] = item->home;
    previous[k] = item->twin == NO_ITEM ? NO_THREAD : plan->thread_of.items[item->twin];
  }
  const Workload work = {loop->count, plan->costs.items, homes, previous, threads, thread_nodes};
  memcpy(plan->thread_of.items + loop->first_item,
         balancer_assign(&plan->balancer, &work)->thread_of, loop->count * sizeof(int));
}

static uint32_t task_thread(const TaskGraph *graph, Task task) {
  return (uint32_t)
      graph->plan.thread_of.items[stage_loop(graph, task.stage)->first_item + task.item];
}

/* By task. */
typedef struct {
  uint32_t *threads, *places; /* where it is among the plan's tasks */
} TaskPlaces;

/* Stages alternate in direction, so that each begins with what is still in the cache. */
static void order_by_stage(TaskGraph *graph, TaskPlaces found, uint32_t *next) {
  TaskPlan *plan = &graph->plan;
  uint32_t *starts = plan->starts.items;
  memset(starts, 0, ((size_t)plan->threads + 1) * sizeof *starts);
  for (uint32_t stage = 0; stage < graph->stages.count; stage++) {
    for (uint32_t k = 0; k < stage_loop(graph, stage)->listed; k++) {
      starts[task_thread(graph, listed_task(graph, stage, k)) + 1]++;
    }
  }
  for (int thread = 0; thread < plan->threads; thread++) {
    next[thread] = starts[thread];
    starts[thread + 1] += starts[thread];
  }
  plan->tasks.count = starts[plan->threads];
  for (uint32_t stage = 0; stage < graph->stages.count; stage++) {
    const uint32_t count = stage_loop(graph, stage)->listed;
    for (uint32_t k = 0; k < count; k++) {
      const Task task = listed_task(graph, stage, stage % 2 ? count - 1 - k : k);
      const uint32_t number = task_number(graph, task), thread = task_thread(graph, task);
      found.threads[number] = thread;
      found.places[number] = next[thread];
      plan->tasks.items[next[thread]++] = (PlannedTask){.task = task};
    }
  }
}

/* A task waits once for each other thread, for the last thing that it needs of that thread. */
static void waits_list(TaskGraph *graph, TaskPlaces found) {
  TaskPlan *plan = &graph->plan;
  for (size_t d = 0; d < graph->dependencies.count; d++) {
    const Dependency dependency = graph->dependencies.items[d];
    const uint32_t thread = found.threads[dependency.needed];
    if (thread == found.threads[dependency.task]) {
      continue;
    }
    PlannedTask *task = &plan->tasks.items[found.places[dependency.task]];
    task->first_wait = task->waits > 0 ? task->first_wait : (uint32_t)plan->waits.count;
    Wait *wait = plan->waits.items + task->first_wait;
    const Wait *end = wait + task->waits;
    while (wait < end && wait->thread != thread) {
      wait++;
    }
    if (wait == end) {
      *wait = (Wait){thread, 0};
      task->waits++;
      plan->waits.count++;
    }
    wait->count =
        MAX(found.places[dependency.needed] - plan->starts.items[thread] + 1, wait->count);
  }
}

static Task task_numbered(const TaskGraph *graph, uint32_t number) {
  uint32_t stage = (uint32_t)graph->stages.count - 1;
  while (graph->stages.items[stage].first_task > number) {
    stage--;
  }
  return (Task){stage, number - graph->stages.items[stage].first_task};
}

/* One thread does each task as soon as it can. So the stages that follow each other along a row or
 * a column of blocks find it in the cache, and make one pass over memory between them. */
static void order_depth_first(TaskGraph *graph) {
  TaskPlan *plan = &graph->plan;
  const size_t count = graph->task_count + 1;
  uint32_t *unmet = plan->numbers.items, *first = unmet + count, *ready = first + count,
           *dependents = ready + count;
  const Dependency *dependencies = graph->dependencies.items;
  memset(unmet, 0, 2 * count * sizeof *unmet);
  for (size_t d = 0; d < graph->dependencies.count; d++) {
    unmet[dependencies[d].task]++;
    first[dependencies[d].needed]++;
  }
  for (size_t task = 1; task < count; task++) {
    first[task] += first[task - 1];
  }
  for (size_t d = 0; d < graph->dependencies.count; d++) {
    dependents[--first[dependencies[d].needed]] = dependencies[d].task;
  }
  size_t waiting = 0;
  for (uint32_t stage = (uint32_t)graph->stages.count; stage-- > 0;) {
    for (uint32_t k = stage_loop(graph, stage)->listed; k-- > 0;) {
      ready[waiting] = task_number(graph, listed_task(graph, stage, k));
      waiting += unmet[ready[waiting]] == 0;
    }
  }
  plan->tasks.count = 0;
  while (waiting > 0) {
    const uint32_t done = ready[--waiting];
    plan->tasks.items[plan->tasks.count++] = (PlannedTask){.task = task_numbered(graph, done)};
    for (uint32_t k = first[done]; k < first[done + 1]; k++) {
      ready[waiting] = dependents[k];
      waiting += --unmet[dependents[k]] == 0;
    }
  }
  plan->starts.items[0] = 0;
  plan->starts.items[1] = (uint32_t)plan->tasks.count;
}

void graph_plan(TaskGraph *graph, int threads, const int *thread_nodes) {
  TaskPlan *plan = &graph->plan;
  plan->threads = threads;
  plan->waits.count = 0;
  if (threads == 1) {
    for (size_t item = 0; item < graph->items.count; item++) {
      plan->thread_of.items[item] = graph->items.items[item].cost > 0 ? 0 : NO_THREAD;
    }
    order_depth_first(graph);
    return;
  }
  for (size_t loop = 0; loop < graph->loops.count; loop++) {
    loop_deal(graph, &graph->loops.items[loop], threads, thread_nodes);
  }
  const TaskPlaces found = {plan->numbers.items, plan->numbers.items + graph->task_count};
  order_by_stage(graph, found, found.places + graph->task_count);
  waits_list(graph, found);
}
