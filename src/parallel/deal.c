/* A deal that favours locality is tried first, and usually levels well enough. If not, it is held
 * against one that favours balance: longest first (Graham, 1969). */
#include "parallel/deal.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/array.h"

/* The share of a thread's load that is given up for the sake of locality. */
static const double SLACK = 0.005;

static const size_t NO_ITEM = SIZE_MAX;

/* What ties an item to a thread. Each outweighs all those after it. */
enum { TIE_NODE = 8, TIE_HOLDER = 3, TIE_NEIGHBOUR = 1 };

/* The busiest thread gives one item to a partner, and may take a cheaper one in return. */
typedef struct {
  size_t given, taken;
  size_t peak; /* the larger of their loads afterwards, but no less than the limit */
  int ties;    /* gained, less those lost */
} Exchange;

/* Starts with no item assigned. */
static void ledger_open(Ledger *ledger, const Workload *work) {
  ledger->work = work;
  for (size_t item = 0; item < work->count; item++) {
    ledger->takers[item] = NO_THREAD;
  }
  for (int thread = 0; thread < work->threads; thread++) {
    ledger->first[thread] = NO_ITEM;
    ledger->loads[thread] = 0;
  }
}

static void ledger_give(Ledger *ledger, size_t item, int thread) {
  ledger->takers[item] = thread;
  ledger->next[item] = ledger->first[thread];
  ledger->first[thread] = item;
  ledger->loads[thread] += ledger->work->costs[item];
}

static void ledger_move(Ledger *ledger, size_t item, int to) {
  const int from = ledger->takers[item];
  size_t *link = &ledger->first[from];
  while (*link != item) {
    link = &ledger->next[*link];
  }
  *link = ledger->next[item];
  ledger->loads[from] -= ledger->work->costs[item];
  ledger_give(ledger, item, to);
}

/* Among the threads on `node`, or among all for NO_NODE. NO_THREAD if there are none. */
static int ledger_idlest(const Ledger *ledger, int node) {
  int idlest = NO_THREAD;
  size_t least = SIZE_MAX;
  for (int thread = 0; thread < ledger->work->threads; thread++) {
    if (ledger->loads[thread] < least &&
        (node == NO_NODE || ledger->work->thread_nodes[thread] == node)) {
      least = ledger->loads[thread];
      idlest = thread;
    }
  }
  return idlest;
}

/* Whether the item's memory is on another node than the thread. */
static bool workload_is_remote(const Workload *work, size_t item, int thread) {
  return work->homes[item] != NO_NODE && work->homes[item] != work->thread_nodes[thread];
}

static int item_ties(const Ledger *ledger, size_t item, int thread) {
  const Workload *work = ledger->work;
  const int neighbours = (item > 0 && ledger->takers[item - 1] == thread) +
                         (item + 1 < work->count && ledger->takers[item + 1] == thread);
  return TIE_NODE * !workload_is_remote(work, item, thread) +
         TIE_HOLDER * (work->holders[item] == thread) + TIE_NEIGHBOUR * neighbours;
}

static int ties_gained(const Ledger *ledger, size_t item, int from, int to) {
  return item == NO_ITEM ? 0 : item_ties(ledger, item, to) - item_ties(ledger, item, from);
}

typedef struct {
  int busiest, partner;
  size_t limit;
  Exchange best; /* gives NO_ITEM until one is found that helps */
} Bargain;

static inline void bargain_consider(Bargain *bargain, const Ledger *ledger, size_t given,
                                    size_t taken) {
  const size_t *costs = ledger->work->costs;
  const int from = bargain->busiest, to = bargain->partner;
  const size_t returned = taken == NO_ITEM ? 0 : costs[taken];
  const size_t from_load = ledger->loads[from] - costs[given] + returned;
  const size_t to_load = ledger->loads[to] + costs[given] - returned;
  const size_t peak = MAX(MAX(from_load, to_load), bargain->limit);
  if (peak > bargain->best.peak || peak >= ledger->loads[from]) {
    return;
  }
  const int ties = ties_gained(ledger, given, from, to) + ties_gained(ledger, taken, to, from);
  if (peak < bargain->best.peak || ties > bargain->best.ties) {
    bargain->best = (Exchange){given, taken, peak, ties};
  }
}

/* Makes the best move between two threads, or failing that the best swap, if any helps. */
static bool ledger_exchange(Ledger *ledger, int busiest, int partner, size_t limit) {
  Bargain bargain = {busiest, partner, limit, {NO_ITEM, NO_ITEM, SIZE_MAX, 0}};
  const size_t *next = ledger->next;
  for (size_t given = ledger->first[busiest]; given != NO_ITEM; given = next[given]) {
    bargain_consider(&bargain, ledger, given, NO_ITEM);
  }
  const bool must_swap = bargain.best.given == NO_ITEM;
  for (size_t given = ledger->first[busiest]; must_swap && given != NO_ITEM; given = next[given]) {
    for (size_t taken = ledger->first[partner]; taken != NO_ITEM; taken = next[taken]) {
      bargain_consider(&bargain, ledger, given, taken);
    }
  }
  if (bargain.best.given == NO_ITEM) {
    return false;
  }
  ledger_move(ledger, bargain.best.given, partner);
  if (bargain.best.taken != NO_ITEM) {
    ledger_move(ledger, bargain.best.taken, busiest);
  }
  return true;
}

/* Tries the threads on `node`, or all for NO_NODE. The idlest goes first, having the most room. */
static bool ledger_relieve(Ledger *ledger, int busiest, int node, size_t limit) {
  const Workload *work = ledger->work;
  const int idlest = ledger_idlest(ledger, node);
  for (int turn = 0; turn < work->threads; turn++) {
    const int partner = (idlest + turn) % work->threads;
    if ((node == NO_NODE || work->thread_nodes[partner] == node) &&
        ledger->loads[partner] < ledger->loads[busiest] &&
        ledger_exchange(ledger, busiest, partner, limit)) {
      return true;
    }
  }
  return false;
}

/* Local search: moves and swaps items away from the busiest thread until its load is within `limit`
 * or nothing lowers it. Returns that load. Each step lowers the sum of squared loads, so it ends.
 */
static size_t ledger_level(Ledger *ledger, size_t limit) {
  for (;;) {
    int busiest = 0;
    for (int thread = 1; thread < ledger->work->threads; thread++) {
      busiest = ledger->loads[thread] > ledger->loads[busiest] ? thread : busiest;
    }
    const int node = ledger->work->thread_nodes[busiest];
    if (ledger->loads[busiest] <= limit || !(ledger_relieve(ledger, busiest, node, limit) ||
                                             ledger_relieve(ledger, busiest, NO_NODE, limit))) {
      return ledger->loads[busiest];
    }
  }
}

bool dealer_init(Dealer *dealer, size_t items, int threads, Error *error) {
  dealer->ranking = calloc(items + 1, sizeof *dealer->ranking);
  bool ok = dealer->ranking != NULL;
  for (size_t k = 0; k < COUNT_OF(dealer->candidates); k++) {
    Ledger *ledger = &dealer->candidates[k];
    *ledger = (Ledger){.takers = calloc(items + 1, sizeof *ledger->takers),
                       .next = calloc(items + 1, sizeof *ledger->next),
                       .first = calloc((size_t)threads, sizeof *ledger->first),
                       .loads = calloc((size_t)threads, sizeof *ledger->loads)};
    ok = ok && ledger->takers && ledger->next && ledger->first && ledger->loads;
  }
  return ok || error_memory(error);
}

void dealer_free(Dealer *dealer) {
  for (size_t k = 0; k < COUNT_OF(dealer->candidates); k++) {
    free(dealer->candidates[k].takers);
    free(dealer->candidates[k].next);
    free(dealer->candidates[k].first);
    free(dealer->candidates[k].loads);
  }
  free(dealer->ranking);
  *dealer = (Dealer){0};
}

FairShare workload_share(const Workload *work) {
  size_t total = 0, dearest = 0;
  for (size_t item = 0; item < work->count; item++) {
    total += work->costs[item];
    dearest = work->costs[item] > dearest ? work->costs[item] : dearest;
  }
  const double mean = (double)total / work->threads;
  return (FairShare){mean, fmax(mean, (double)dearest)};
}

static size_t load_with_slack(double load) {
  return (size_t)fmax(ceil(load), load * (1 + SLACK));
}

static bool item_waits(const Ledger *ledger, size_t item) {
  return ledger->work->costs[item] > 0 && ledger->takers[item] == NO_THREAD;
}

/* Whether the item would bring the thread nearer to the mean load. */
static bool thread_has_room(const Ledger *ledger, int thread, size_t item, double mean) {
  return thread != NO_THREAD &&
         (double)ledger->loads[thread] + (double)ledger->work->costs[item] / 2 <= mean;
}

static void holders_keep(Ledger *ledger, size_t limit) {
  const Workload *work = ledger->work;
  for (size_t item = 0; item < work->count; item++) {
    const int holder = work->holders[item];
    if (item_waits(ledger, item) && holder != NO_THREAD && holder < work->threads &&
        !workload_is_remote(work, item, holder) && ledger->loads[holder] < limit) {
      ledger_give(ledger, item, holder);
    }
  }
}

/* The thread that has the nearest earlier item of the same home. */
static int neighbour_thread(const Ledger *ledger, size_t item) {
  const Workload *work = ledger->work;
  for (size_t earlier = item; earlier-- > 0;) {
    if (work->costs[earlier] > 0 && work->homes[earlier] == work->homes[item]) {
      return ledger->takers[earlier];
    }
  }
  return NO_THREAD;
}

/* Deals runs of consecutive items to threads on their own node, while those have room. */
static void runs_deal_at_home(Ledger *ledger, double mean) {
  for (size_t item = 0; item < ledger->work->count; item++) {
    if (item_waits(ledger, item)) {
      int thread = neighbour_thread(ledger, item);
      if (!thread_has_room(ledger, thread, item, mean)) {
        thread = ledger_idlest(ledger, ledger->work->homes[item]);
      }
      if (thread_has_room(ledger, thread, item, mean)) {
        ledger_give(ledger, item, thread);
      }
    }
  }
}

static void runs_deal_anywhere(Ledger *ledger, double mean) {
  int thread = NO_THREAD;
  for (size_t item = 0; item < ledger->work->count; item++) {
    if (item_waits(ledger, item)) {
      if (!thread_has_room(ledger, thread, item, mean)) {
        thread = ledger_idlest(ledger, NO_NODE);
      }
      ledger_give(ledger, item, thread);
    }
  }
}

static int ranked_compare(const void *left, const void *right) {
  const Ranked *a = left, *b = right;
  return a->cost != b->cost ? (a->cost < b->cost) - (a->cost > b->cost)
                            : (a->item > b->item) - (a->item < b->item);
}

/* The idlest thread takes each item, unless one on the item's node is all but as idle. */
static void longest_deal_first(Ledger *ledger, Ranked *ranking, double mean) {
  const Workload *work = ledger->work;
  size_t count = 0;
  for (size_t item = 0; item < work->count; item++) {
    if (item_waits(ledger, item)) {
      ranking[count++] = (Ranked){work->costs[item], item};
    }
  }
  qsort(ranking, count, sizeof *ranking, ranked_compare);
  for (const Ranked *next = ranking; next < ranking + count; next++) {
    const int idlest = ledger_idlest(ledger, NO_NODE);
    const int near = ledger_idlest(ledger, work->homes[next->item]);
    const bool stays =
        near != NO_THREAD && (double)(ledger->loads[near] - ledger->loads[idlest]) <= SLACK * mean;
    ledger_give(ledger, next->item, stays ? near : idlest);
  }
}

const Ledger *dealer_deal(Dealer *dealer, const Workload *work) {
  const FairShare share = workload_share(work);
  const size_t limit = load_with_slack(share.bound);
  Ledger *local = &dealer->candidates[0], *even = &dealer->candidates[1];

  ledger_open(local, work);
  holders_keep(local, limit);
  runs_deal_at_home(local, share.mean);
  runs_deal_anywhere(local, share.mean);
  const size_t local_peak = ledger_level(local, limit);
  if (local_peak <= limit) {
    return local;
  }
  ledger_open(even, work);
  longest_deal_first(even, dealer->ranking, share.mean);
  const size_t even_peak = ledger_level(even, limit);
  return local_peak <= load_with_slack((double)even_peak) ? local : even;
}
