/* Arrays over the slots of a block, and lists of the slots that have work. */
#ifndef DRAPE_GRID_FIELD_H
#define DRAPE_GRID_FIELD_H

#include <stddef.h>
#include <string.h>

#include "base/vec.h"

enum { CHUNK = 16 }; /* slots in the widest vector; also a cache line of floats */

typedef struct {
  float *x, *y, *z;
} Field;

typedef struct {
  double *x, *y, *z;
} PreciseField;

/* Consecutive slots. Both ends are multiples of CHUNK. */
typedef struct {
  int begin, end;
} Run;

typedef struct {
  Run *runs; /* [count], rising and apart */
  int count;
} RunList;

/* Steps `slot` through a RunList, one slot at a time. */
// NOLINTBEGIN(bugprone-macro-parentheses): `slot` is a name being declared
#define FOR_EACH_SLOT(slot, list)                                                                  \
  for (int run_ = 0; run_ < (list).count; run_++)                                                  \
    for (int slot = (list).runs[run_].begin; slot < (list).runs[run_].end; slot++)
// NOLINTEND(bugprone-macro-parentheses)

static inline size_t list_length(RunList list) {
  size_t length = 0;
  for (int r = 0; r < list.count; r++) {
    length += (size_t)(list.runs[r].end - list.runs[r].begin);
  }
  return length;
}

static inline Vec3 field_get(Field field, int slot) {
  return (Vec3){field.x[slot], field.y[slot], field.z[slot]};
}

static inline void field_set(Field field, int slot, Vec3 value) {
  field.x[slot] = (float)value.x;
  field.y[slot] = (float)value.y;
  field.z[slot] = (float)value.z;
}

/* The same field, from a later slot on. */
static inline Field field_from(Field field, int slot) {
  return (Field){field.x + slot, field.y + slot, field.z + slot};
}

static inline void field_add(Field to, Field from, int slots) {
#pragma omp simd
  for (int slot = 0; slot < slots; slot++) {
    to.x[slot] += from.x[slot];
    to.y[slot] += from.y[slot];
    to.z[slot] += from.z[slot];
  }
}

static inline void field_copy(Field to, Field from, int slots) {
  memcpy(to.x, from.x, (size_t)slots * sizeof(float));
  memcpy(to.y, from.y, (size_t)slots * sizeof(float));
  memcpy(to.z, from.z, (size_t)slots * sizeof(float));
}

static inline void field_clear(Field field, int slots) {
  memset(field.x, 0, (size_t)slots * sizeof(float));
  memset(field.y, 0, (size_t)slots * sizeof(float));
  memset(field.z, 0, (size_t)slots * sizeof(float));
}

static inline Vec3 precise_get(PreciseField field, int slot) {
  return (Vec3){field.x[slot], field.y[slot], field.z[slot]};
}

static inline void precise_set(PreciseField field, int slot, Vec3 value) {
  field.x[slot] = value.x;
  field.y[slot] = value.y;
  field.z[slot] = value.z;
}

/* Hands out equal arrays from one piece of memory. With no memory, it only counts. */
typedef struct {
  float *memory;
  size_t used;  /* floats */
  size_t pitch; /* floats in each array */
} Shelf;

static inline float *shelf_take(Shelf *shelf, size_t floats) {
  float *array = shelf->memory ? shelf->memory + shelf->used : NULL;
  shelf->used += floats;
  return array;
}

static inline float *shelf_scalar(Shelf *shelf) {
  return shelf_take(shelf, shelf->pitch);
}

static inline Field shelf_field(Shelf *shelf) {
  Field field;
  field.x = shelf_scalar(shelf);
  field.y = shelf_scalar(shelf);
  field.z = shelf_scalar(shelf);
  return field;
}

static inline PreciseField shelf_precise(Shelf *shelf) {
  PreciseField field;
  field.x = (double *)shelf_take(shelf, 2 * shelf->pitch);
  field.y = (double *)shelf_take(shelf, 2 * shelf->pitch);
  field.z = (double *)shelf_take(shelf, 2 * shelf->pitch);
  return field;
}

static inline int chunk_floor(int slot) {
  return slot / CHUNK * CHUNK;
}

static inline int chunk_ceiling(int slot) {
  return chunk_floor(slot + CHUNK - 1);
}

#endif
