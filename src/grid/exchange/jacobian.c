/* Until it is finished, the rows' entries lead to slots, numbered through all blocks in use. */
#include "grid/exchange/jacobian.h"

#include <stdlib.h>

#include "base/scalar.h"

bool jacobian_begin(Jacobian *jacobian, const Grid *grid) {
  if (!LIST_RESIZE(jacobian->first_slot, grid->block_count + 1) ||
      !LIST_RESIZE(jacobian->first_column, grid->block_count + 1)) {
    return false;
  }
  uint32_t *first = jacobian->first_slot.items;
  first[0] = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    first[b + 1] =
        first[b] + (grid->costs[b] > 0 ? (uint32_t)block_slot_count(&grid->blocks[b]) : 0);
  }

  jacobian->by_row.count = jacobian->row_starts.count = 0;
  return LIST_ADD(jacobian->row_starts, 0);
}

bool jacobian_add(Jacobian *jacobian, const WeightedParticle *particles, size_t count,
                  float weight) {
  if (!LIST_RESERVE(jacobian->by_row, jacobian->by_row.count + count)) {
    return false;
  }
  for (size_t k = 0; k < count && weight != 0; k++) {
    const uint32_t slot =
        jacobian->first_slot.items[particles[k].block] + (uint32_t)particles[k].slot;
    jacobian->by_row.items[jacobian->by_row.count++] =
        (JacobianEntry){slot, weight * particles[k].weight};
  }
  return true;
}

bool jacobian_end_row(Jacobian *jacobian) {
  return LIST_ADD(jacobian->row_starts, (uint32_t)jacobian->by_row.count);
}

/* Counts the entries of each slot. Between uses the counts are all zeros. */
static bool entries_count(Jacobian *jacobian, const Grid *grid) {
  const size_t known = jacobian->counts.count,
               slots = jacobian->first_slot.items[grid->block_count];
  if (slots > known) {
    if (!LIST_RESIZE(jacobian->counts, slots)) {
      return false;
    }
    memset(jacobian->counts.items + known, 0, (slots - known) * sizeof(uint32_t));
  }
  for (size_t e = 0; e < jacobian->by_row.count; e++) {
    jacobian->counts.items[jacobian->by_row.items[e].to]++;
  }
  return true;
}

/* Leaves each slot's column in the counts. A column's first entry is set to its end. */
static void columns_number(Jacobian *jacobian, const Grid *grid) {
  uint32_t entry_count = 0;
  jacobian->columns.count = 0;
  for (size_t b = 0; b < grid->block_count; b++) {
    const Block *block = &grid->blocks[b];
    uint32_t *counts = jacobian->counts.items + jacobian->first_slot.items[b];
    jacobian->first_column.items[b] = (uint32_t)jacobian->columns.count;
    FOR_EACH_SLOT (slot, block->particles) {
      if (counts[slot] > 0) {
        const float mass = block_cell_mass(block) * block->weights.mobile[slot];
        entry_count += counts[slot];
        counts[slot] = (uint32_t)jacobian->columns.count;
        jacobian->columns.items[jacobian->columns.count++] =
            (JacobianColumn){entry_count, slot, mass > 0 ? 1 / mass : 0};
      }
    }
  }
  jacobian->first_column.items[grid->block_count] = (uint32_t)jacobian->columns.count;
  jacobian->columns.items[jacobian->columns.count] = (JacobianColumn){.first_entry = entry_count};
}

bool jacobian_finish(Jacobian *jacobian, const Grid *grid) {
  const size_t entry_count = jacobian->by_row.count;
  const size_t most_columns = MIN(entry_count, grid->active_particles);
  if (!entries_count(jacobian, grid) || !LIST_RESIZE(jacobian->by_column, entry_count) ||
      !LIST_RESERVE(jacobian->columns, most_columns + 1) ||
      !LIST_RESIZE(jacobian->values, most_columns)) {
    return false;
  }
  columns_number(jacobian, grid);
  for (size_t row = jacobian->row_starts.count - 1, w = entry_count; row-- > 0;) {
    while (w > jacobian->row_starts.items[row]) {
      JacobianEntry *entry = &jacobian->by_row.items[--w];
      entry->to = jacobian->counts.items[entry->to];
      jacobian->by_column.items[--jacobian->columns.items[entry->to].first_entry] =
          (JacobianEntry){(uint32_t)row, entry->weight};
    }
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    FOR_EACH_COLUMN (column, jacobian, b) {
      jacobian->counts.items[jacobian->first_slot.items[b] + (uint32_t)column->slot] = 0;
    }
  }
  return true;
}

void jacobian_post(Jacobian *jacobian, const Block *block, Field field) {
  FOR_EACH_COLUMN (column, jacobian, block->number) {
    if (block_shares(block, column->slot)) {
      jacobian->values.items[column - jacobian->columns.items] = point_at(field, column->slot);
    }
  }
}

void jacobian_free(Jacobian *jacobian) {
  free(jacobian->by_row.items);
  free(jacobian->by_column.items);
  free(jacobian->row_starts.items);
  free(jacobian->columns.items);
  free(jacobian->first_column.items);
  free(jacobian->values.items);
  free(jacobian->first_slot.items);
  free(jacobian->counts.items);
}
