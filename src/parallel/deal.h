/* The `active` schedule: whole items go to threads so that the busiest has as little over the mean
 * as can be found. Where that allows, an item goes to a thread on its own node, to the thread that
 * had it before, and to the one that has its neighbours, in that order of preference. */
#ifndef DRAPE_PARALLEL_DEAL_H
#define DRAPE_PARALLEL_DEAL_H

#include "parallel/ledger.h"

typedef struct {
  size_t cost, item;
} Ranked;

/* Room to work in, so that dealing cannot fail. It carries nothing from one deal to the next. */
typedef struct {
  Ledger local, even;
  Ranked *ranking; /* [items] */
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
