/* Asking the kernel about NUMA nodes, and to place pages on them. Any request may be refused, as
 * containers often do; that costs only speed. */
#ifndef DRAPE_PARALLEL_NUMA_H
#define DRAPE_PARALLEL_NUMA_H

#include "parallel/nodes.h"
#include "parallel/schedule.h"

typedef enum { PLACING_APPLIED, PLACING_NEEDLESS, PLACING_REFUSED } PlacingState;

/* A placement being carried out. */
typedef struct {
  Placement placement;
  PlacingState state; /* needless with one node */
  NodeSet nodes;      /* empty if the kernel does not tell */
} Placer;

/* Pages in memory, by node. */
typedef struct {
  size_t pages[MAX_NODES];
} Census;

/* The node that the calling thread runs on, or NO_NODE. */
int node_of_caller(void);
/* The nodes whose memory the cpuset and any `numactl --membind` leave to this process. */
NodeSet nodes_allowed(void);

Placer placer_for(Placement placement, NodeSet nodes);
/* Places one item's pages, which must be whole and not yet written. */
void placer_apply(Placer *placer, size_t item, float *memory, size_t floats);
/* The node that an item belongs to, or NO_NODE if it is spread over all. Unless its pages were
 * placed, that is `toucher`, the node of the thread that first ran it. */
int placer_home(const Placer *placer, size_t item, int toucher);

/* False if the kernel does not tell. */
bool census_take(Census *census, float *memory, size_t floats);

#endif
