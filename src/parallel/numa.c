/* Only libnuma's bare system calls are used, because the rest of it prints when it is refused. */
#include "parallel/numa.h"

#include <numaif.h>
#include <sched.h>
#include <unistd.h>

#include "base/array.h"

/* The kernel takes the length of a node mask as one more than its bits. */
enum { MASK_LENGTH = MAX_NODES + 1, QUERY_BATCH = 1024 };
/* Each block placed by itself is a mapping, and by default a process may have only 65530. */
enum { MAX_CYCLIC_ITEMS = 32768 };

static bool node_exists(int node) {
  return node >= 0 && node < MAX_NODES;
}

void nodes_add(NodeSet *set, int node) {
  if (node_exists(node)) {
    set->words[node / NODES_PER_WORD] |= 1UL << node % NODES_PER_WORD;
  }
}

static bool nodes_contain(const NodeSet *set, int node) {
  return node_exists(node) && (set->words[node / NODES_PER_WORD] >> node % NODES_PER_WORD & 1);
}

int nodes_count(const NodeSet *set) {
  int count = 0;
  for (size_t w = 0; w < COUNT_OF(set->words); w++) {
    count += __builtin_popcountl(set->words[w]);
  }
  return count;
}

static NodeSet nodes_intersect(const NodeSet *a, const NodeSet *b) {
  NodeSet common;
  for (size_t w = 0; w < COUNT_OF(common.words); w++) {
    common.words[w] = a->words[w] & b->words[w];
  }
  return common;
}

int nodes_round_robin(const NodeSet *set, size_t turn) {
  const size_t count = (size_t)nodes_count(set);
  if (count == 0) {
    return NO_NODE;
  }
  int node = 0;
  for (size_t skip = turn % count; !nodes_contain(set, node) || skip > 0; node++) {
    skip -= nodes_contain(set, node);
  }
  return node;
}

NodeSet nodes_choose(const NodeSet *allowed, const int *thread_nodes, int threads) {
  NodeSet occupied = {0};
  for (int thread = 0; thread < threads; thread++) {
    nodes_add(&occupied, thread_nodes[thread]);
  }
  const NodeSet near = nodes_intersect(allowed, &occupied);
  return nodes_count(&near) > 0 ? near : *allowed;
}

int node_current(void) {
  unsigned cpu, node;
  return getcpu(&cpu, &node) == 0 ? (int)node : NO_NODE;
}

NodeSet nodes_allowed(void) {
  NodeSet cpuset = {0}, bound = {0};
  int policy;
  if (get_mempolicy(NULL, cpuset.words, MASK_LENGTH, NULL, MPOL_F_MEMS_ALLOWED) != 0 ||
      get_mempolicy(&policy, bound.words, MASK_LENGTH, NULL, 0) != 0) {
    return (NodeSet){0};
  }
  const int mode = policy & UCHAR_MAX; /* flags lie above */
  return mode == MPOL_BIND ? nodes_intersect(&cpuset, &bound) : cpuset;
}

NumaPolicy numa_policy_for(Placement placement, NodeSet nodes) {
  const int count = nodes_count(&nodes);
  NumaPolicy policy = {placement, NUMA_APPLIED, nodes};
  if (placement != PLACEMENT_FIRST_TOUCH && count < 2) {
    policy.state = count == 1 ? NUMA_NEEDLESS : NUMA_REFUSED;
  }
  return policy;
}

void numa_policy_apply(NumaPolicy *policy, size_t item, float *memory, size_t floats) {
  if (policy->state != NUMA_APPLIED || policy->placement == PLACEMENT_FIRST_TOUCH) {
    return;
  }
  const bool cyclic = policy->placement == PLACEMENT_CYCLIC;
  NodeSet nodes = policy->nodes;
  if (cyclic) {
    nodes = (NodeSet){0};
    nodes_add(&nodes, nodes_round_robin(&policy->nodes, item));
  }
  /* Preferred, not bound: a full node then spills over instead of ending the run. */
  const int mode = cyclic ? MPOL_PREFERRED : MPOL_INTERLEAVE;
  if ((cyclic && item >= MAX_CYCLIC_ITEMS) ||
      mbind(memory, floats * sizeof *memory, mode, nodes.words, MASK_LENGTH, 0) != 0) {
    policy->state = NUMA_REFUSED;
  }
}

int numa_policy_home(const NumaPolicy *policy, size_t item, int first_toucher) {
  if (policy->state != NUMA_APPLIED || policy->placement == PLACEMENT_FIRST_TOUCH) {
    return first_toucher;
  }
  return policy->placement == PLACEMENT_CYCLIC ? nodes_round_robin(&policy->nodes, item) : NO_NODE;
}

/* With no nodes to move to, move_pages only reports. An absent page gives a negative number. */
bool numa_count_pages(PageCounts *counts, float *memory, size_t floats) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE) / sizeof *memory;
  *counts = (PageCounts){0};
  for (size_t next = 0; next < floats;) {
    void *pages[QUERY_BATCH];
    int nodes[QUERY_BATCH];
    size_t count = 0;
    for (; count < QUERY_BATCH && next < floats; next += page) {
      pages[count++] = memory + next;
    }
    if (move_pages(0, count, pages, NULL, nodes, 0) != 0) {
      return false;
    }
    for (size_t k = 0; k < count; k++) {
      if (nodes[k] >= 0 && nodes[k] < MAX_NODES) {
        counts->pages[nodes[k]]++;
      }
    }
  }
  return true;
}
