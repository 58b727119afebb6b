/* A deal that favours locality is tried first, and usually levels well enough. If not, it is held
 * against one that favours balance: longest first (Graham, 1969). */
#include "parallel/deal.h"

#include <math.h>
#include <stdlib.h>

/* The share of a thread's load that is given up for the sake of locality. */
static const double SLACK = 0.005;

bool dealer_init(Dealer *dealer, size_t items, int threads, Error *error) {
  *dealer = (Dealer){.ranking = calloc(items + 1, sizeof *dealer->ranking)};
  return (dealer->ranking || error_memory(error)) &&
         ledger_init(&dealer->local, items, threads, error) &&
         ledger_init(&dealer->even, items, threads, error);
}

void dealer_free(Dealer *dealer) {
  ledger_free(&dealer->local);
  ledger_free(&dealer->even);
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
  Ledger *local = &dealer->local, *even = &dealer->even;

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
