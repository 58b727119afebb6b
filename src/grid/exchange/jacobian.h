/* The linear map from particles to meetings, and its transpose.
 *
 * Meetings join particles of any blocks. In one sweep each block posts a field's values at its
 * nodes, the particles that are in any meeting. The meetings then combine those, and in a later
 * sweep each block collects what they return, always in the same order. */
#ifndef DRAPE_GRID_EXCHANGE_JACOBIAN_H
#define DRAPE_GRID_EXCHANGE_JACOBIAN_H

#include "collide/narrow_phase.h"

/* From a meeting to a node, or from a node to a meeting. */
typedef struct {
  uint32_t to;
  float weight;
} JacobianEntry;

typedef struct {
  uint32_t first_wire; /* in `inward`; the next node's first is its end */
  int slot;
  float compliance; /* 1/kg; 0 if it is pinned */
} JacobianColumn;

typedef struct {
  LIST(JacobianEntry) outward, inward; /* meeting by meeting; node by node */
  LIST(uint32_t) first_outward;        /* one for each meeting, and the end */
  LIST(JacobianColumn) nodes;          /* block by block, and the end */
  LIST(uint32_t) first_node;           /* one for each block, and the end */
  LIST(Point3) values;                 /* one for each node: what was posted */
  LIST(uint32_t) first_slot, tally;    /* for the sort */
} Jacobian;

/* Begin, add each meeting in turn, and finish. These are false if memory ran out. */
bool jacobian_begin(Jacobian *jacobian, const Grid *grid);
bool jacobian_add(Jacobian *jacobian, const CollisionMesh *mesh, const ProximityPair *proximity);
bool jacobian_add_link(Jacobian *jacobian, const Link *link);
bool jacobian_finish(Jacobian *jacobian, const Grid *grid);
void jacobian_free(Jacobian *jacobian);

void jacobian_post(const Jacobian *jacobian, size_t block, Field field);

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name being declared
#define FOR_EACH_NODE(node, jacobian, block)                                                       \
  for (const JacobianColumn *                                                                      \
           node = (jacobian)->nodes.items + (jacobian)->first_node.items[block],                   \
          *end_ = (jacobian)->nodes.items + (jacobian)->first_node.items[(block) + 1];             \
       node < end_; node++)
#define FOR_EACH_INWARD(wire, jacobian, node)                                                      \
  for (const JacobianEntry *wire = (jacobian)->inward.items + (node)->first_wire,                  \
                           *last_ = (jacobian)->inward.items + (node)[1].first_wire;               \
       wire < last_; wire++)
#define FOR_EACH_OUTWARD(wire, jacobian, proximity)                                                \
  for (const JacobianEntry *                                                                       \
           wire = (jacobian)->outward.items + (jacobian)->first_outward.items[proximity],          \
          *last_ = (jacobian)->outward.items + (jacobian)->first_outward.items[(proximity) + 1];   \
       wire < last_; wire++)
// NOLINTEND(bugprone-macro-parentheses)

/* What was posted, at a meeting's first point less at its second. Obstacles count as zero. */
static inline Point3 jacobian_difference(const Jacobian *jacobian, size_t proximity) {
  Point3 sum = {0};
  FOR_EACH_OUTWARD (wire, jacobian, proximity) {
    sum += wire->weight * jacobian->values.items[wire->to];
  }
  return sum;
}

/* A node's share of one vector for each meeting. */
static inline Point3 jacobian_collect(const Jacobian *jacobian, const JacobianColumn *node,
                                      const Point3 *vectors) {
  Point3 sum = {0};
  FOR_EACH_INWARD (wire, jacobian, node) {
    sum += wire->weight * vectors[wire->to];
  }
  return sum;
}

#endif
