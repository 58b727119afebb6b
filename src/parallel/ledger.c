#include "parallel/ledger.h"

#include <stdint.h>
#include <stdlib.h>

static const size_t NO_ITEM = SIZE_MAX;

/* What ties an item to a thread. Each outweighs all those after it. */
enum { TIE_NODE = 8, TIE_HOLDER = 3, TIE_NEIGHBOUR = 1 };

/* The busiest thread gives one item to a partner, and may take a cheaper one in return. */
typedef struct {
  size_t given, taken;
  size_t peak; /* the larger of their loads afterwards, but no less than the limit */
  int ties;    /* gained, less those lost */
} Exchange;

bool ledger_init(Ledger *ledger, size_t items, int threads, Error *error) {
  *ledger = (Ledger){.takers = calloc(items + 1, sizeof *ledger->takers),
                     .next = calloc(items + 1, sizeof *ledger->next),
                     .first = calloc((size_t)threads, sizeof *ledger->first),
                     .loads = calloc((size_t)threads, sizeof *ledger->loads)};
  return (ledger->takers && ledger->next && ledger->first && ledger->loads) || error_memory(error);
}

void ledger_free(Ledger *ledger) {
  free(ledger->takers);
  free(ledger->next);
  free(ledger->first);
  free(ledger->loads);
}

void ledger_open(Ledger *ledger, const Workload *work) {
  ledger->work = work;
  for (size_t item = 0; item < work->count; item++) {
    ledger->takers[item] = NO_THREAD;
  }
  for (int thread = 0; thread < work->threads; thread++) {
    ledger->first[thread] = NO_ITEM;
    ledger->loads[thread] = 0;
  }
}

void ledger_give(Ledger *ledger, size_t item, int thread) {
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

int ledger_busiest(const Ledger *ledger) {
  int busiest = 0;
  size_t most = 0;
  for (int thread = 0; thread < ledger->work->threads; thread++) {
    if (ledger->loads[thread] > most) {
      most = ledger->loads[thread];
      busiest = thread;
    }
  }
  return busiest;
}

int ledger_idlest(const Ledger *ledger, int node) {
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

static size_t size_max(size_t a, size_t b) {
  return a > b ? a : b;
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
  const size_t peak = size_max(size_max(ledger->loads[from] - costs[given] + returned,
                                        ledger->loads[to] + costs[given] - returned),
                               bargain->limit);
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

/* This ends, because every exchange lowers the sum of the squared loads. */
size_t ledger_level(Ledger *ledger, size_t limit) {
  for (;;) {
    const int busiest = ledger_busiest(ledger), node = ledger->work->thread_nodes[busiest];
    if (ledger->loads[busiest] <= limit || !(ledger_relieve(ledger, busiest, node, limit) ||
                                             ledger_relieve(ledger, busiest, NO_NODE, limit))) {
      return ledger->loads[busiest];
    }
  }
}
