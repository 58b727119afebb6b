/* Sets of NUMA nodes, and the choice among them. Nothing here asks the machine: see numa.h. */
#ifndef DRAPE_PARALLEL_NODES_H
#define DRAPE_PARALLEL_NODES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

enum { NO_NODE = -1, MAX_NODES = 1024 }; /* the most that Linux can be built for */
enum { NODES_PER_WORD = CHAR_BIT * sizeof(unsigned long) };

/* Laid out as the kernel's node masks are. Node numbers may have gaps. */
typedef struct {
  unsigned long words[MAX_NODES / NODES_PER_WORD];
} NodeSet;

/* No set holds NO_NODE, and adding it does nothing. */
void nodes_add(NodeSet *set, int node);
bool nodes_hold(const NodeSet *set, int node);
int nodes_count(const NodeSet *set);
NodeSet nodes_common(const NodeSet *a, const NodeSet *b);

/* Counts round and round the set. NO_NODE if it is empty. */
int nodes_in_turn(const NodeSet *set, size_t turn);

/* The nodes to keep blocks on: those of `allowed` where a thread runs, since any other is remote to
 * every thread; or all of `allowed`, if threads run on none of them. */
NodeSet nodes_choose(const NodeSet *allowed, const int *thread_nodes, int threads);

#endif
