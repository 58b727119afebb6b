/* An assignment that favours locality is tried first, and usually balances well enough. If not, it
 * is compared with LPT scheduling (longest processing time first; Graham, 1969). */
#include "parallel/load_balance.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/scalar.h"

/* The share of a thread's load that is given up for the sake of locality; and for that of keeping
 * items on their own node, since a remote one takes longer than its cost says. */
static const double SLACK = 0.005, NODE_SLACK = 0.03;

static const size_t NO_ITEM = SIZE_MAX;

/* Weights of an item's affinity for a thread. Each outweighs all those after it. */
enum { AFFINITY_NODE = 8, AFFINITY_PREVIOUS = 3, AFFINITY_NEIGHBOUR = 1 };

/* The busiest thread gives one item to a partner, and may take a cheaper one in return. */
typedef struct {
  size_t given, taken;
  size_t peak;  /* the larger of their loads afterwards, but no less than the limit */
  int affinity; /* gained, less those lost */
} ItemSwap;

/* Starts with no item assigned. */
static void assignment_clear(Assignment *assignment, const Workload *work) {
  assignment->work = work;
  for (size_t item = 0; item < work->count; item++) {
    assignment->thread_of[item] = NO_THREAD;
  }
  for (int thread = 0; thread < work->threads; thread++) {
    assignment->first[thread] = NO_ITEM;
    assignment->loads[thread] = 0;
  }
}

static void assignment_add(Assignment *assignment, size_t item, int thread) {
  assignment->thread_of[item] = thread;
  assignment->next[item] = assignment->first[thread];
  assignment->first[thread] = item;
  assignment->loads[thread] += assignment->work->costs[item];
}

static void assignment_move(Assignment *assignment, size_t item, int to) {
  const int from = assignment->thread_of[item];
  size_t *link = &assignment->first[from];
  while (*link != item) {
    link = &assignment->next[*link];
  }
  *link = assignment->next[item];
  assignment->loads[from] -= assignment->work->costs[item];
  assignment_add(assignment, item, to);
}

/* Among the threads on `node`, or among all for NO_NODE. NO_THREAD if there are none. */
static int assignment_idlest(const Assignment *assignment, int node) {
  int idlest = NO_THREAD;
  size_t least = SIZE_MAX;
  for (int thread = 0; thread < assignment->work->threads; thread++) {
    if (assignment->loads[thread] < least &&
        (node == NO_NODE || assignment->work->thread_nodes[thread] == node)) {
      least = assignment->loads[thread];
      idlest = thread;
    }
  }
  return idlest;
}

/* Whether the item's memory is on another node than the thread. */
static bool workload_is_remote(const Workload *work, size_t item, int thread) {
  return work->homes[item] != NO_NODE && work->homes[item] != work->thread_nodes[thread];
}

static int item_affinity(const Assignment *assignment, size_t item, int thread) {
  const Workload *work = assignment->work;
  const int neighbours = (item > 0 && assignment->thread_of[item - 1] == thread) +
                         (item + 1 < work->count && assignment->thread_of[item + 1] == thread);
  return AFFINITY_NODE * !workload_is_remote(work, item, thread) +
         AFFINITY_PREVIOUS * (work->previous_threads[item] == thread) +
         AFFINITY_NEIGHBOUR * neighbours;
}

static int affinity_gained(const Assignment *assignment, size_t item, int from, int to) {
  return item == NO_ITEM
             ? 0
             : item_affinity(assignment, item, to) - item_affinity(assignment, item, from);
}

typedef struct {
  int busiest, partner;
  size_t limit;
  ItemSwap best; /* gives NO_ITEM until one is found that helps */
} SwapSearch;

static inline void swap_consider(SwapSearch *search, const Assignment *assignment, size_t given,
                                 size_t taken) {
  const size_t *costs = assignment->work->costs;
  const int from = search->busiest, to = search->partner;
  const size_t returned = taken == NO_ITEM ? 0 : costs[taken];
  const size_t from_load = assignment->loads[from] - costs[given] + returned;
  const size_t to_load = assignment->loads[to] + costs[given] - returned;
  const size_t peak = MAX(MAX(from_load, to_load), search->limit);
  if (peak > search->best.peak || peak >= assignment->loads[from]) {
    return;
  }
  const int affinity =
      affinity_gained(assignment, given, from, to) + affinity_gained(assignment, taken, to, from);
  if (peak < search->best.peak || affinity > search->best.affinity) {
    search->best = (ItemSwap){given, taken, peak, affinity};
  }
}

/* Makes the best move between two threads, or failing that the best swap, if any helps. */
static bool assignment_swap(Assignment *assignment, int busiest, int partner, size_t limit) {
  SwapSearch search = {busiest, partner, limit, {NO_ITEM, NO_ITEM, SIZE_MAX, 0}};
  const size_t *next = assignment->next;
  for (size_t given = assignment->first[busiest]; given != NO_ITEM; given = next[given]) {
    swap_consider(&search, assignment, given, NO_ITEM);
  }
  const bool must_swap = search.best.given == NO_ITEM;
  for (size_t given = assignment->first[busiest]; must_swap && given != NO_ITEM;
       given = next[given]) {
    for (size_t taken = assignment->first[partner]; taken != NO_ITEM; taken = next[taken]) {
      swap_consider(&search, assignment, given, taken);
    }
  }
  if (search.best.given == NO_ITEM) {
    return false;
  }
  assignment_move(assignment, search.best.given, partner);
  if (search.best.taken != NO_ITEM) {
    assignment_move(assignment, search.best.taken, busiest);
  }
  return true;
}

/* Tries the threads on `node`, or all for NO_NODE. The idlest goes first, having the most room. */
static bool assignment_relieve(Assignment *assignment, int busiest, int node, size_t limit) {
  const Workload *work = assignment->work;
  const int idlest = assignment_idlest(assignment, node);
  for (int turn = 0; turn < work->threads; turn++) {
    const int partner = (idlest + turn) % work->threads;
    if ((node == NO_NODE || work->thread_nodes[partner] == node) &&
        assignment->loads[partner] < assignment->loads[busiest] &&
        assignment_swap(assignment, busiest, partner, limit)) {
      return true;
    }
  }
  return false;
}

static int assignment_busiest(const Assignment *assignment) {
  int busiest = 0;
  for (int thread = 1; thread < assignment->work->threads; thread++) {
    busiest = assignment->loads[thread] > assignment->loads[busiest] ? thread : busiest;
  }
  return busiest;
}

size_t assignment_peak(const Assignment *assignment) {
  return assignment->loads[assignment_busiest(assignment)];
}

/* Local search: moves and swaps items away from the busiest thread until its load is within `limit`
 * or nothing lowers it; to another node only beyond `far_limit`. Returns that load. Each step
 * lowers the sum of squared loads, so it ends. */
static size_t assignment_improve(Assignment *assignment, size_t limit, size_t far_limit) {
  for (;;) {
    const int busiest = assignment_busiest(assignment);
    const int node = assignment->work->thread_nodes[busiest];
    if (assignment->loads[busiest] <= limit ||
        !(assignment_relieve(assignment, busiest, node, limit) ||
          (assignment->loads[busiest] > far_limit &&
           assignment_relieve(assignment, busiest, NO_NODE, far_limit)))) {
      return assignment->loads[busiest];
    }
  }
}

bool balancer_init(LoadBalancer *balancer, size_t items, int threads, Error *error) {
  balancer->ranking = calloc(items + 1, sizeof *balancer->ranking);
  bool ok = balancer->ranking != NULL;
  for (size_t k = 0; k < COUNT_OF(balancer->candidates); k++) {
    Assignment *assignment = &balancer->candidates[k];
    *assignment = (Assignment){.thread_of = calloc(items + 1, sizeof *assignment->thread_of),
                               .next = calloc(items + 1, sizeof *assignment->next),
                               .first = calloc((size_t)threads, sizeof *assignment->first),
                               .loads = calloc((size_t)threads, sizeof *assignment->loads)};
    ok = ok && assignment->thread_of && assignment->next && assignment->first && assignment->loads;
  }
  return ok || error_memory(error);
}

void balancer_free(LoadBalancer *balancer) {
  for (size_t k = 0; k < COUNT_OF(balancer->candidates); k++) {
    free(balancer->candidates[k].thread_of);
    free(balancer->candidates[k].next);
    free(balancer->candidates[k].first);
    free(balancer->candidates[k].loads);
  }
  free(balancer->ranking);
  *balancer = (LoadBalancer){0};
}

LoadBound workload_bound(const Workload *work) {
  size_t total = 0, largest = 0;
  for (size_t item = 0; item < work->count; item++) {
    total += work->costs[item];
    largest = MAX(work->costs[item], largest);
  }
  const double mean = fmax((double)total / work->threads, (double)work->least_load);
  return (LoadBound){mean, fmax(mean, (double)largest)};
}

static size_t load_with_slack(double load, double slack) {
  return (size_t)fmax(ceil(load), load * (1 + slack));
}

static bool workload_spans_nodes(const Workload *work) {
  for (size_t item = 0; item < work->count; item++) {
    if (work->costs[item] > 0 && workload_is_remote(work, item, 0)) {
      return true;
    }
  }
  return false;
}

static bool item_is_unassigned(const Assignment *assignment, size_t item) {
  return assignment->work->costs[item] > 0 && assignment->thread_of[item] == NO_THREAD;
}

/* Whether the item would bring the thread nearer to the mean load. */
static bool thread_has_room(const Assignment *assignment, int thread, size_t item, double mean) {
  return thread != NO_THREAD &&
         (double)assignment->loads[thread] + (double)assignment->work->costs[item] / 2 <= mean;
}

static void items_keep_previous(Assignment *assignment, size_t limit) {
  const Workload *work = assignment->work;
  for (size_t item = 0; item < work->count; item++) {
    const int previous = work->previous_threads[item];
    if (item_is_unassigned(assignment, item) && previous != NO_THREAD && previous < work->threads &&
        !workload_is_remote(work, item, previous) && assignment->loads[previous] < limit) {
      assignment_add(assignment, item, previous);
    }
  }
}

/* The thread that has the nearest earlier item of the same home. */
static int neighbour_thread(const Assignment *assignment, size_t item) {
  const Workload *work = assignment->work;
  for (size_t earlier = item; earlier-- > 0;) {
    if (work->costs[earlier] > 0 && work->homes[earlier] == work->homes[item]) {
      return assignment->thread_of[earlier];
    }
  }
  return NO_THREAD;
}

/* Assigns runs of consecutive items to threads on their own node, while those have room. */
static void runs_assign_local(Assignment *assignment, double mean) {
  for (size_t item = 0; item < assignment->work->count; item++) {
    if (item_is_unassigned(assignment, item)) {
      int thread = neighbour_thread(assignment, item);
      if (!thread_has_room(assignment, thread, item, mean)) {
        thread = assignment_idlest(assignment, assignment->work->homes[item]);
      }
      if (thread_has_room(assignment, thread, item, mean)) {
        assignment_add(assignment, item, thread);
      }
    }
  }
}

static void runs_assign_anywhere(Assignment *assignment, double mean) {
  int thread = NO_THREAD;
  for (size_t item = 0; item < assignment->work->count; item++) {
    if (item_is_unassigned(assignment, item)) {
      if (!thread_has_room(assignment, thread, item, mean)) {
        thread = assignment_idlest(assignment, NO_NODE);
      }
      assignment_add(assignment, item, thread);
    }
  }
}

static int ranked_compare(const void *left, const void *right) {
  const RankedItem *a = left, *b = right;
  return a->cost != b->cost ? COMPARE(b->cost, a->cost) : COMPARE(a->item, b->item);
}

/* LPT: the least loaded thread takes each item, unless one on its node is nearly as idle. */
static void items_assign_lpt(Assignment *assignment, RankedItem *ranking, double mean) {
  const Workload *work = assignment->work;
  size_t count = 0;
  for (size_t item = 0; item < work->count; item++) {
    if (item_is_unassigned(assignment, item)) {
      ranking[count++] = (RankedItem){work->costs[item], item};
    }
  }
  qsort(ranking, count, sizeof *ranking, ranked_compare);
  for (const RankedItem *next = ranking; next < ranking + count; next++) {
    const int idlest = assignment_idlest(assignment, NO_NODE);
    const int near = assignment_idlest(assignment, work->homes[next->item]);
    const bool stays = near != NO_THREAD && (double)(assignment->loads[near] -
                                                     assignment->loads[idlest]) <= SLACK * mean;
    assignment_add(assignment, next->item, stays ? near : idlest);
  }
}

const Assignment *balancer_assign(LoadBalancer *balancer, const Workload *work) {
  const LoadBound bounds = workload_bound(work);
  const double slack = fmax(work->slack, SLACK),
               far_slack = fmax(slack, workload_spans_nodes(work) ? NODE_SLACK : 0);
  const size_t limit = load_with_slack(bounds.bound, slack),
               far_limit = load_with_slack(bounds.bound, far_slack);
  Assignment *local = &balancer->candidates[0], *balanced = &balancer->candidates[1];

  assignment_clear(local, work);
  items_keep_previous(local, limit);
  runs_assign_local(local, bounds.mean);
  runs_assign_anywhere(local, bounds.mean);
  const size_t local_peak = assignment_improve(local, limit, far_limit);
  if (local_peak <= far_limit) {
    return local;
  }
  assignment_clear(balanced, work);
  items_assign_lpt(balanced, balancer->ranking, bounds.mean);
  const size_t balanced_peak = assignment_improve(balanced, limit, far_limit);
  return local_peak <= load_with_slack((double)balanced_peak, far_slack) ? local : balanced;
}
