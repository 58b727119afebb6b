/* Asking the kernel about NUMA nodes, and to place pages on them. Any request may be refused, as
 * containers often do; that costs only speed. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "parallel/schedule.h"

enum { NO_NODE = -1, MAX_NODES = 1024 }; /* the most that Linux can be built for */
enum { NODES_PER_WORD = CHAR_BIT * sizeof(unsigned long) };

/* Laid out as the kernel's node masks are. Node numbers may have gaps. */
typedef struct {
  unsigned long words[MAX_NODES / NODES_PER_WORD];
} NodeSet;

/* No set holds NO_NODE, and adding it does nothing. */
void nodes_add(NodeSet *set, int node);
int nodes_count(const NodeSet *set);

/* Round robin: the node for turn number `turn`. NO_NODE if the set is empty. */
int nodes_round_robin(const NodeSet *set, size_t turn);

/* The nodes to keep blocks on: those of `allowed` where a thread runs, since any other is remote to
 * every thread; or all of `allowed`, if threads run on none of them. */
NodeSet nodes_choose(const NodeSet *allowed, const int *thread_nodes, int threads);

typedef enum { NUMA_APPLIED, NUMA_NEEDLESS, NUMA_REFUSED } NumaStatus;

/* A page placement policy, and whether the kernel accepts it. */
typedef struct {
  Placement placement;
  NumaStatus state; /* needless with one node */
  NodeSet nodes;    /* empty if the kernel does not tell */
} NumaPolicy;

/* Pages in memory, by node. */
typedef struct {
  size_t pages[MAX_NODES];
} PageCounts;

/* The node that the calling thread runs on, or NO_NODE. */
int node_current(void);
/* The nodes whose memory the cpuset and any `numactl --membind` leave to this process. */
NodeSet nodes_allowed(void);

NumaPolicy numa_policy_for(Placement placement, NodeSet nodes);
/* Places one item's pages, which must be whole and not yet written. */
void numa_policy_apply(NumaPolicy *policy, size_t item, float *memory, size_t floats);
/* The node that an item belongs to, or NO_NODE if it is interleaved. Unless its pages were
 * placed, that is `first_toucher`, the node of the thread that first ran it. */
int numa_policy_home(const NumaPolicy *policy, size_t item, int first_toucher);

/* False if the kernel does not tell. */
bool numa_count_pages(PageCounts *counts, float *memory, size_t floats);
