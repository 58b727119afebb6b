/* Until the wiring is finished, outward wires lead to slots, numbered through all blocks in use. */
#include "collide/wiring.h"

#include <stdlib.h>

bool wiring_begin(Wiring *wiring, const Grid *grid) {
  if (!LIST_RESIZE(wiring->first_slot, grid->block_count + 1) ||
      !LIST_RESIZE(wiring->first_node, grid->block_count + 1)) {
    return false;
  }
  uint32_t *first = wiring->first_slot.items;
  first[0] = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    first[b + 1] =
        first[b] + (grid->costs[b] > 0 ? (uint32_t)block_slot_count(&grid->blocks[b]) : 0);
  }
  const size_t known = wiring->tally.count, slots = first[grid->block_count];
  if (slots > known) { /* the tally is left all zeros */
    if (!LIST_RESIZE(wiring->tally, slots)) {
      return false;
    }
    memset(wiring->tally.items + known, 0, (slots - known) * sizeof(uint32_t));
  }
  wiring->outward.count = wiring->first_outward.count = 0;
  return LIST_ADD(wiring->first_outward, 0);
}

/* There is room for them. */
static void shares_add(Wiring *wiring, const Share *shares, size_t count, float weight) {
  for (const Share *share = shares; share < shares + count && weight != 0; share++) {
    const uint32_t slot = wiring->first_slot.items[share->block] + (uint32_t)share->slot;
    wiring->outward.items[wiring->outward.count++] = (Wire){slot, weight * share->weight};
    wiring->tally.items[slot]++;
  }
}

bool wiring_add(Wiring *wiring, const Skin *skin, const Meeting *meeting) {
  for (int k = 0; k < 4; k++) {
    const SkinVertex *vertex = &skin->vertices.items[meeting->vertices[k]];
    if (!LIST_RESERVE(wiring->outward, wiring->outward.count + vertex->share_count)) {
      return false;
    }
    shares_add(wiring, &skin->shares.items[vertex->first_share], vertex->share_count,
               meeting->shares[k]);
  }
  return LIST_ADD(wiring->first_outward, (uint32_t)wiring->outward.count);
}

bool wiring_add_link(Wiring *wiring, const Link *link) {
  if (!LIST_RESERVE(wiring->outward, wiring->outward.count + LINK_SHARES)) {
    return false;
  }
  shares_add(wiring, link->shares, LINK_SHARES, 1);
  return LIST_ADD(wiring->first_outward, (uint32_t)wiring->outward.count);
}

/* Leaves each slot's node number in the tally. A node's first wire is set to its end. */
static void nodes_number(Wiring *wiring, const Grid *grid) {
  uint32_t wires = 0;
  wiring->nodes.count = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    const Block *block = &grid->blocks[b];
    uint32_t *tally = wiring->tally.items + wiring->first_slot.items[b];
    wiring->first_node.items[b] = (uint32_t)wiring->nodes.count;
    FOR_EACH_SLOT (slot, block->particles) {
      if (tally[slot] > 0) {
        const float mass = block_cell_mass(block) * block->weights.mobile[slot];
        wires += tally[slot];
        tally[slot] = (uint32_t)wiring->nodes.count;
        wiring->nodes.items[wiring->nodes.count++] =
            (Terminal){wires, slot, mass > 0 ? 1 / mass : 0};
      }
    }
  }
  wiring->first_node.items[grid->block_count] = (uint32_t)wiring->nodes.count;
  wiring->nodes.items[wiring->nodes.count] = (Terminal){.first_wire = wires};
}

bool wiring_finish(Wiring *wiring, const Grid *grid) {
  const size_t wires = wiring->outward.count;
  const size_t most_nodes = wires < grid->active_particles ? wires : grid->active_particles;
  if (!LIST_RESIZE(wiring->inward, wires) || !LIST_RESERVE(wiring->nodes, most_nodes + 1) ||
      !LIST_RESIZE(wiring->values, most_nodes)) {
    return false;
  }
  nodes_number(wiring, grid);
  for (size_t meeting = wiring->first_outward.count - 1, w = wires; meeting-- > 0;) {
    while (w > wiring->first_outward.items[meeting]) {
      Wire *wire = &wiring->outward.items[--w];
      wire->to = wiring->tally.items[wire->to];
      wiring->inward.items[--wiring->nodes.items[wire->to].first_wire] =
          (Wire){(uint32_t)meeting, wire->weight};
    }
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    FOR_EACH_NODE (node, wiring, b) {
      wiring->tally.items[wiring->first_slot.items[b] + (uint32_t)node->slot] = 0;
    }
  }
  return true;
}

void wiring_post(const Wiring *wiring, size_t block, Field field) {
  FOR_EACH_NODE (node, wiring, block) {
    wiring->values.items[node - wiring->nodes.items] = point_at(field, node->slot);
  }
}

void wiring_free(Wiring *wiring) {
  free(wiring->outward.items);
  free(wiring->inward.items);
  free(wiring->first_outward.items);
  free(wiring->nodes.items);
  free(wiring->first_node.items);
  free(wiring->values.items);
  free(wiring->first_slot.items);
  free(wiring->tally.items);
}
