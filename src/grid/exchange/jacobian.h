/* The Jacobian of the terms that couple particles of any blocks: contacts and seams. It is sparse,
 * with a row for each contact or spring, and a column for each particle that is in any.
 *
 * In one sweep each block posts a field's values at its columns. The rows then combine those, and
 * in a later sweep each block collects what they return, always in the same order. */
#pragma once

#include "grid/exchange/particles.h"

typedef struct {
  uint32_t to; /* its column, within a row; its row, within a column */
  float weight;
} JacobianEntry;

typedef struct {
  uint32_t first_entry; /* in `by_column`; the next column's first is its end */
  int slot;
  float compliance; /* 1/kg; 0 if it is pinned */
} JacobianColumn;

typedef struct {
  LIST(JacobianEntry) by_row, by_column; /* the same entries, in two orders */
  LIST(uint32_t) row_starts;             /* one for each row, and the end */
  LIST(JacobianColumn) columns;          /* block by block, and the end */
  LIST(uint32_t) first_column;           /* one for each block, and the end */
  LIST(Point3) values;                   /* one for each column: what was posted */
  LIST(uint32_t) first_slot, counts;     /* for the sort */
} Jacobian;

/* Begin, fill and end each row in turn, and finish. These are false if memory ran out. */
bool jacobian_begin(Jacobian *jacobian, const Grid *grid);
bool jacobian_add(Jacobian *jacobian, const WeightedParticle *particles, size_t count,
                  float weight);
bool jacobian_end_row(Jacobian *jacobian);
bool jacobian_finish(Jacobian *jacobian, const Grid *grid);
void jacobian_free(Jacobian *jacobian);

static inline size_t jacobian_row_count(const Jacobian *jacobian) {
  return jacobian->row_starts.count - 1;
}

void jacobian_post(Jacobian *jacobian, const Block *block, Field field);

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name being declared
#define FOR_EACH_COLUMN(column, jacobian, block)                                                   \
  for (const JacobianColumn *                                                                      \
           column = (jacobian)->columns.items + (jacobian)->first_column.items[block],             \
          *end_ = (jacobian)->columns.items + (jacobian)->first_column.items[(block) + 1];         \
       column < end_; column++)
#define FOR_EACH_IN_COLUMN(entry, jacobian, column)                                                \
  for (const JacobianEntry *entry = (jacobian)->by_column.items + (column)->first_entry,           \
                           *last_ = (jacobian)->by_column.items + (column)[1].first_entry;         \
       entry < last_; entry++)
#define FOR_EACH_IN_ROW(entry, jacobian, row)                                                      \
  for (const JacobianEntry *                                                                       \
           entry = (jacobian)->by_row.items + (jacobian)->row_starts.items[row],                   \
          *last_ = (jacobian)->by_row.items + (jacobian)->row_starts.items[(row) + 1];             \
       entry < last_; entry++)
// NOLINTEND(bugprone-macro-parentheses)

/* A row times what was posted: for a contact, the value at its first point less at its second. */
static inline Point3 jacobian_times_row(const Jacobian *jacobian, size_t row) {
  Point3 sum = {0};
  FOR_EACH_IN_ROW (entry, jacobian, row) {
    sum += entry->weight * jacobian->values.items[entry->to];
  }
  return sum;
}

/* A column times one vector for each row: a particle's share of their forces. */
static inline Point3 jacobian_times_column(const Jacobian *jacobian, const JacobianColumn *column,
                                           const Point3 *vectors) {
  Point3 sum = {0};
  FOR_EACH_IN_COLUMN (entry, jacobian, column) {
    sum += entry->weight * vectors[entry->to];
  }
  return sum;
}
