#include "parallel/nodes.h"

#include "base/array.h"

static bool node_exists(int node) {
  return node >= 0 && node < MAX_NODES;
}

void nodes_add(NodeSet *set, int node) {
  if (node_exists(node)) {
    set->words[node / NODES_PER_WORD] |= 1UL << node % NODES_PER_WORD;
  }
}

bool nodes_hold(const NodeSet *set, int node) {
  return node_exists(node) && (set->words[node / NODES_PER_WORD] >> node % NODES_PER_WORD & 1);
}

int nodes_count(const NodeSet *set) {
  int count = 0;
  for (size_t w = 0; w < COUNT_OF(set->words); w++) {
    count += __builtin_popcountl(set->words[w]);
  }
  return count;
}

NodeSet nodes_common(const NodeSet *a, const NodeSet *b) {
  NodeSet common;
  for (size_t w = 0; w < COUNT_OF(common.words); w++) {
    common.words[w] = a->words[w] & b->words[w];
  }
  return common;
}

int nodes_in_turn(const NodeSet *set, size_t turn) {
  const size_t count = (size_t)nodes_count(set);
  if (count == 0) {
    return NO_NODE;
  }
  int node = 0;
  for (size_t skip = turn % count; !nodes_hold(set, node) || skip > 0; node++) {
    skip -= nodes_hold(set, node);
  }
  return node;
}

NodeSet nodes_choose(const NodeSet *allowed, const int *thread_nodes, int threads) {
  NodeSet occupied = {0};
  for (int thread = 0; thread < threads; thread++) {
    nodes_add(&occupied, thread_nodes[thread]);
  }
  const NodeSet near = nodes_common(allowed, &occupied);
  return nodes_count(&near) > 0 ? near : *allowed;
}
