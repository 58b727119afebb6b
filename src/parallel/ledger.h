/* A deal in the making: which thread has which items, and the exchanges that even it out. */
#ifndef DRAPE_PARALLEL_LEDGER_H
#define DRAPE_PARALLEL_LEDGER_H

#include "base/error.h"
#include "parallel/nodes.h"

enum { NO_THREAD = -1 };

/* What is to be dealt, and to whom. */
typedef struct {
  size_t count;
  const size_t *costs; /* [count]; an item of cost 0 is not dealt */
  const int *homes;    /* [count]: the node that holds each item's memory, or NO_NODE */
  const int *holders;  /* [count]: the thread that had each item before, or NO_THREAD */
  int threads;
  const int *thread_nodes; /* [threads], or NO_NODE where unknown */
} Workload;

typedef struct {
  const Workload *work;
  int *takers;   /* [items]: a thread, or NO_THREAD */
  size_t *next;  /* [items]: links each thread's items into a list... */
  size_t *first; /* [threads]: ...that starts here */
  size_t *loads; /* [threads]: summed costs */
} Ledger;

/* Makes room for workloads up to this size. Free the ledger even after a failure. */
bool ledger_init(Ledger *ledger, size_t items, int threads, Error *error);
void ledger_free(Ledger *ledger);

/* Starts a deal in which no thread has anything. */
void ledger_open(Ledger *ledger, const Workload *work);
void ledger_give(Ledger *ledger, size_t item, int thread);

int ledger_busiest(const Ledger *ledger);
/* Among the threads on `node`, or among all for NO_NODE. NO_THREAD if there are none. */
int ledger_idlest(const Ledger *ledger, int node);

/* Moves and swaps items away from the busiest thread until its load is within `limit`, or no move
 * or swap lowers it. Returns that load. */
size_t ledger_level(Ledger *ledger, size_t limit);

/* Whether the thread would find the item's memory on another node than its own. */
static inline bool workload_is_remote(const Workload *work, size_t item, int thread) {
  return work->homes[item] != NO_NODE && work->homes[item] != work->thread_nodes[thread];
}

#endif
