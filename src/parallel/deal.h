/* The `active` schedule: whole items go to threads so that the busiest has as little over the mean
 * as can be found. Where that allows, an item goes to a thread on its own node, to the thread that
 * had it before, and to the one that has its neighbours, in that order of preference. */
#ifndef DRAPE_PARALLEL_DEAL_H
#define DRAPE_PARALLEL_DEAL_H

#include "base/error.h"
#include "parallel/numa.h"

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

typedef struct {
  size_t cost, item;
} Ranked;

/* Room to work in, so that dealing cannot fail. It carries nothing from one deal to the next. */
typedef struct {
  Ledger candidates[2]; /* one that favours locality, and one that favours balance */
  Ranked *ranking;      /* [items] */
} Dealer;

/* For workloads up to this size. Free the dealer even after a failure. */
bool dealer_init(Dealer *dealer, size_t items, int threads, Error *error);
void dealer_free(Dealer *dealer);

/* The result depends on the workload alone, and lasts until the next deal. */
const Ledger *dealer_deal(Dealer *dealer, const Workload *work);

typedef struct {
  double mean;  /* load of a thread */
  double bound; /* no deal's busiest thread has less: the mean, or the dearest item */
} FairShare;

FairShare workload_share(const Workload *work);

#endif
