/* The linear map from particles to meetings, and its transpose.
 *
 * Meetings join particles of any blocks. In one sweep each block posts a field's values at its
 * nodes, the particles that are in any meeting. The meetings then combine those, and in a later
 * sweep each block collects what they return, always in the same order. */
#ifndef DRAPE_COLLIDE_WIRING_H
#define DRAPE_COLLIDE_WIRING_H

#include "collide/meetings.h"

/* From a meeting to a node, or from a node to a meeting. */
typedef struct {
  uint32_t to;
  float weight;
} Wire;

typedef struct {
  uint32_t first_wire; /* in `inward`; the next node's first is its end */
  int slot;
  float compliance; /* 1/kg; 0 if it is pinned */
} Terminal;

typedef struct {
  LIST(Wire) outward, inward;       /* meeting by meeting; node by node */
  LIST(uint32_t) first_outward;     /* one for each meeting, and the end */
  LIST(Terminal) nodes;             /* block by block, and the end */
  LIST(uint32_t) first_node;        /* one for each block, and the end */
  LIST(Point3) values;              /* one for each node: what was posted */
  LIST(uint32_t) first_slot, tally; /* for the sort */
} Wiring;

/* Begin, add each meeting in turn, and finish. These are false if memory ran out. */
bool wiring_begin(Wiring *wiring, const Grid *grid);
bool wiring_add(Wiring *wiring, const Skin *skin, const Meeting *meeting);
bool wiring_add_link(Wiring *wiring, const Link *link);
bool wiring_finish(Wiring *wiring, const Grid *grid);
void wiring_free(Wiring *wiring);

void wiring_post(const Wiring *wiring, size_t block, Field field);

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name being declared
#define FOR_EACH_NODE(node, wiring, block)                                                         \
  for (const Terminal *node = (wiring)->nodes.items + (wiring)->first_node.items[block],           \
                      *end_ = (wiring)->nodes.items + (wiring)->first_node.items[(block) + 1];     \
       node < end_; node++)
#define FOR_EACH_INWARD(wire, wiring, node)                                                        \
  for (const Wire *wire = (wiring)->inward.items + (node)->first_wire,                             \
                  *last_ = (wiring)->inward.items + (node)[1].first_wire;                          \
       wire < last_; wire++)
#define FOR_EACH_OUTWARD(wire, wiring, meeting)                                                    \
  for (const Wire *wire = (wiring)->outward.items + (wiring)->first_outward.items[meeting],        \
                  *last_ = (wiring)->outward.items + (wiring)->first_outward.items[(meeting) + 1]; \
       wire < last_; wire++)
// NOLINTEND(bugprone-macro-parentheses)

/* What was posted, at a meeting's first point less at its second. Obstacles count as zero. */
static inline Point3 wiring_difference(const Wiring *wiring, size_t meeting) {
  Point3 sum = {0};
  FOR_EACH_OUTWARD (wire, wiring, meeting) {
    sum += wire->weight * wiring->values.items[wire->to];
  }
  return sum;
}

/* A node's share of one vector for each meeting. */
static inline Point3 wiring_collect(const Wiring *wiring, const Terminal *node,
                                    const Point3 *vectors) {
  Point3 sum = {0};
  FOR_EACH_INWARD (wire, wiring, node) {
    sum += wire->weight * vectors[wire->to];
  }
  return sum;
}

#endif
