/* Until the wiring is finished, outward wires lead to slots, numbered through all blocks in use. */
#include "grid/exchange/jacobian.h"

#include <stdlib.h>

bool jacobian_begin(Jacobian *jacobian, const Grid *grid) {
  if (!LIST_RESIZE(jacobian->first_slot, grid->block_count + 1) ||
      !LIST_RESIZE(jacobian->first_node, grid->block_count + 1)) {
    return false;
  }
  uint32_t *first = jacobian->first_slot.items;
  first[0] = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    first[b + 1] =
        first[b] + (grid->costs[b] > 0 ? (uint32_t)block_slot_count(&grid->blocks[b]) : 0);
  }
  const size_t known = jacobian->tally.count, slots = first[grid->block_count];
  if (slots > known) { /* the tally is left all zeros */
    if (!LIST_RESIZE(jacobian->tally, slots)) {
      return false;
    }
    memset(jacobian->tally.items + known, 0, (slots - known) * sizeof(uint32_t));
  }
  jacobian->outward.count = jacobian->first_outward.count = 0;
  return LIST_ADD(jacobian->first_outward, 0);
}

/* There is room for them. */
static void shares_add(Jacobian *jacobian, const WeightedParticle *shares, size_t count,
                       float weight) {
  for (const WeightedParticle *share = shares; share < shares + count && weight != 0; share++) {
    const uint32_t slot = jacobian->first_slot.items[share->block] + (uint32_t)share->slot;
    jacobian->outward.items[jacobian->outward.count++] =
        (JacobianEntry){slot, weight * share->weight};
    jacobian->tally.items[slot]++;
  }
}

bool jacobian_add(Jacobian *jacobian, const CollisionMesh *mesh, const ProximityPair *proximity) {
  for (int k = 0; k < 4; k++) {
    const CollisionVertex *vertex = &mesh->vertices.items[proximity->vertices[k]];
    if (!LIST_RESERVE(jacobian->outward, jacobian->outward.count + vertex->share_count)) {
      return false;
    }
    shares_add(jacobian, &mesh->shares.items[vertex->first_share], vertex->share_count,
               proximity->shares[k]);
  }
  return LIST_ADD(jacobian->first_outward, (uint32_t)jacobian->outward.count);
}

bool jacobian_add_link(Jacobian *jacobian, const Link *link) {
  if (!LIST_RESERVE(jacobian->outward, jacobian->outward.count + LINK_SHARES)) {
    return false;
  }
  shares_add(jacobian, link->shares, LINK_SHARES, 1);
  return LIST_ADD(jacobian->first_outward, (uint32_t)jacobian->outward.count);
}

/* Leaves each slot's node number in the tally. A node's first wire is set to its end. */
static void nodes_number(Jacobian *jacobian, const Grid *grid) {
  uint32_t wires = 0;
  jacobian->nodes.count = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    const Block *block = &grid->blocks[b];
    uint32_t *tally = jacobian->tally.items + jacobian->first_slot.items[b];
    jacobian->first_node.items[b] = (uint32_t)jacobian->nodes.count;
    FOR_EACH_SLOT (slot, block->particles) {
      if (tally[slot] > 0) {
        const float mass = block_cell_mass(block) * block->weights.mobile[slot];
        wires += tally[slot];
        tally[slot] = (uint32_t)jacobian->nodes.count;
        jacobian->nodes.items[jacobian->nodes.count++] =
            (JacobianColumn){wires, slot, mass > 0 ? 1 / mass : 0};
      }
    }
  }
  jacobian->first_node.items[grid->block_count] = (uint32_t)jacobian->nodes.count;
  jacobian->nodes.items[jacobian->nodes.count] = (JacobianColumn){.first_wire = wires};
}

bool jacobian_finish(Jacobian *jacobian, const Grid *grid) {
  const size_t wires = jacobian->outward.count;
  const size_t most_nodes = wires < grid->active_particles ? wires : grid->active_particles;
  if (!LIST_RESIZE(jacobian->inward, wires) || !LIST_RESERVE(jacobian->nodes, most_nodes + 1) ||
      !LIST_RESIZE(jacobian->values, most_nodes)) {
    return false;
  }
  nodes_number(jacobian, grid);
  for (size_t proximity = jacobian->first_outward.count - 1, w = wires; proximity-- > 0;) {
    while (w > jacobian->first_outward.items[proximity]) {
      JacobianEntry *wire = &jacobian->outward.items[--w];
      wire->to = jacobian->tally.items[wire->to];
      jacobian->inward.items[--jacobian->nodes.items[wire->to].first_wire] =
          (JacobianEntry){(uint32_t)proximity, wire->weight};
    }
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    FOR_EACH_NODE (node, jacobian, b) {
      jacobian->tally.items[jacobian->first_slot.items[b] + (uint32_t)node->slot] = 0;
    }
  }
  return true;
}

void jacobian_post(const Jacobian *jacobian, size_t block, Field field) {
  FOR_EACH_NODE (node, jacobian, block) {
    jacobian->values.items[node - jacobian->nodes.items] = point_at(field, node->slot);
  }
}

void jacobian_free(Jacobian *jacobian) {
  free(jacobian->outward.items);
  free(jacobian->inward.items);
  free(jacobian->first_outward.items);
  free(jacobian->nodes.items);
  free(jacobian->first_node.items);
  free(jacobian->values.items);
  free(jacobian->first_slot.items);
  free(jacobian->tally.items);
}
