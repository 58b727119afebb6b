/* Which thread has each item of a graph, and each strip. */
#include "base/scalar.h"
#include "parallel/task_graph.h"

/* Items stay whole if that loads no thread by more than this share over the mean. */
static const double CUT_SLACK = 0.04;
/* A lesser load, in slots, takes less time than to pass its borders to other threads. */
enum { LEAST_CUT_LOAD = 384 };

static Workload workload_in(TaskPlan *plan, size_t most, const int *thread_nodes) {
  return (Workload){.costs = plan->costs.items,
                    .homes = plan->hints.items,
                    .previous_threads = plan->hints.items + most,
                    .threads = plan->threads,
                    .thread_nodes = thread_nodes};
}

static void workload_add(Workload *work, TaskPlan *plan, const WorkItem *item, size_t cost,
                         int previous) {
  plan->costs.items[work->count] = cost;
  plan->hints.items[work->count] = item->home;
  plan->hints.items[work->previous_threads - work->homes + (ptrdiff_t)work->count++] = previous;
}

/* Returns the largest load, if that is uneven enough to cut items for; or else 0. */
static size_t items_deal(TaskGraph *graph, const ParallelLoop *loop, const int *thread_nodes) {
  TaskPlan *plan = &graph->plan;
  const WorkItem *items = graph->items.items + loop->first_item;
  Workload work = workload_in(plan, loop->count, thread_nodes);
  for (const WorkItem *item = items; item < items + loop->count; item++) {
    workload_add(&work, plan, item, item->cost,
                 item->twin == NO_ITEM ? NO_THREAD : plan->thread_of.items[item->twin]);
  }
  const Assignment *whole = balancer_assign(&plan->balancer, &work);
  for (uint32_t k = 0; k < loop->count; k++) {
    plan->thread_of.items[loop->first_item + k] = whole->thread_of[k];
    plan->cut.items[loop->first_item + k] = false;
  }
  const size_t peak = assignment_peak(whole);
  const double even = MAX(workload_bound(&work).mean, LEAST_CUT_LOAD);
  return (double)peak > (1 + CUT_SLACK) * even ? peak : 0;
}

/* An item without strips is dealt as one. */
static uint32_t unit_count(const WorkItem *item) {
  return item->cost > 0 ? MAX(item->strips, 1) : 0;
}

static int strip_previous(const TaskGraph *graph, const WorkItem *item, uint32_t strip) {
  const TaskPlan *plan = &graph->plan;
  const WorkItem *twin = item->twin == NO_ITEM ? NULL : &graph->items.items[item->twin];
  return twin && plan->cut.items[item->twin] && strip < twin->strips
             ? plan->strip_threads.items[twin->first_strip + strip]
             : plan->thread_of.items[item - graph->items.items];
}

/* A strip that costs nothing goes with the one before it, or else with the first that does. */
static void item_take(TaskGraph *graph, const WorkItem *item, const int *threads) {
  TaskPlan *plan = &graph->plan;
  const ptrdiff_t number = item - graph->items.items;
  const int *first = threads;
  while (*first == NO_THREAD) {
    first++;
  }
  int thread = *first;
  for (uint32_t strip = 0; strip < item->strips; strip++) {
    thread = threads[strip] == NO_THREAD ? thread : threads[strip];
    plan->strip_threads.items[item->first_strip + strip] = thread;
    plan->cut.items[number] |= thread != *first;
  }
  plan->thread_of.items[number] = plan->cut.items[number] ? plan->thread_of.items[number] : thread;
}

static void strips_deal(TaskGraph *graph, const ParallelLoop *loop, const int *thread_nodes,
                        size_t whole_peak) {
  TaskPlan *plan = &graph->plan;
  const WorkItem *items = graph->items.items + loop->first_item;
  Workload work = workload_in(plan, loop->count + loop->strips, thread_nodes);
  work.slack = CUT_SLACK;
  work.least_load = LEAST_CUT_LOAD;
  for (const WorkItem *item = items; item < items + loop->count; item++) {
    for (uint32_t strip = 0; strip < unit_count(item); strip++) {
      workload_add(&work, plan, item,
                   item->strips > 0 ? graph->strip_costs.items[item->first_strip + strip]
                                    : item->cost,
                   strip_previous(graph, item, strip));
    }
  }
  const Assignment *cut = balancer_assign(&plan->balancer, &work);
  const int *threads = cut->thread_of;
  const bool better = assignment_peak(cut) < whole_peak;
  for (const WorkItem *item = items; better && item < items + loop->count; item++) {
    if (item->cost > 0) {
      item_take(graph, item, threads);
      threads += unit_count(item);
    }
  }
}

void graph_deal(TaskGraph *graph, const int *thread_nodes) {
  for (const ParallelLoop *loop = graph->loops.items;
       loop < graph->loops.items + graph->loops.count; loop++) {
    const size_t uneven_peak = items_deal(graph, loop, thread_nodes);
    if (uneven_peak > 0 && loop->strips > 0) {
      strips_deal(graph, loop, thread_nodes, uneven_peak);
    }
  }
}
