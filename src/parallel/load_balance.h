/* Load balancing for the `active` schedule: assigns whole items to threads so as to minimise the
 * largest load. Where that allows, an item goes to a thread on its own NUMA node, to its previous
 * thread, or to the thread of its neighbours, in that order of preference. */
#pragma once

#include "base/error.h"
#include "parallel/numa.h"

enum { NO_THREAD = -1 };

/* The items to assign, and the threads to assign them to. */
typedef struct {
  size_t count;
  const size_t *costs;         /* [count]; an item of cost 0 is not assigned */
  const int *homes;            /* [count]: the node that holds each item's memory, or NO_NODE */
  const int *previous_threads; /* [count]: the thread that had each item before, or NO_THREAD */
  int threads;
  const int *thread_nodes; /* [threads], or NO_NODE where unknown */
  double slack;            /* the share by which a load may exceed the bound; 0 for very little */
  size_t least_load;       /* threads are left idle rather than given less */
} Workload;

typedef struct {
  const Workload *work;
  int *thread_of; /* [items]: a thread, or NO_THREAD */
  size_t *next;   /* [items]: links each thread's items into a list... */
  size_t *first;  /* [threads]: ...that starts here */
  size_t *loads;  /* [threads]: summed costs */
} Assignment;

typedef struct {
  size_t cost, item;
} RankedItem;

/* Preallocated workspace, so that balancing cannot fail. It keeps no state between calls. */
typedef struct {
  Assignment candidates[2]; /* one that favours locality, and one that favours balance */
  RankedItem *ranking;      /* [items] */
} LoadBalancer;

/* For workloads up to this size. Free the balancer even after a failure. */
bool balancer_init(LoadBalancer *balancer, size_t items, int threads, Error *error);
void balancer_free(LoadBalancer *balancer);

/* The result depends on the workload alone, and is valid until the next call. */
const Assignment *balancer_assign(LoadBalancer *balancer, const Workload *work);
size_t assignment_peak(const Assignment *assignment);

typedef struct {
  double mean;  /* load of a thread */
  double bound; /* lower bound on the largest load: the mean, or the largest item */
} LoadBound;

LoadBound workload_bound(const Workload *work);
