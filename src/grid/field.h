/* Arrays over the slots of a block, and lists of the slots that have work. */
#pragma once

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

/* Consecutive slots. */
typedef struct {
  int begin, end;
} SlotRange;

/* A run may begin at any slot, so that a narrow strip of cloth wastes few lanes. Its last vector
 * reaches past its end, but neither into the next run nor out of the block. */
typedef struct {
  SlotRange *runs; /* [count], rising */
  int count;
} ActiveList;

/* Steps `slot` through an ActiveList, one slot at a time. */
// NOLINTBEGIN(bugprone-macro-parentheses): `slot` is a name being declared
#define FOR_EACH_SLOT(slot, list)                                                                  \
  for (int run_ = 0; run_ < (list).count; run_++)                                                  \
    for (int slot = (list).runs[run_].begin; slot < (list).runs[run_].end; slot++)
// NOLINTEND(bugprone-macro-parentheses)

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
} Arena;

static inline float *arena_take(Arena *arena, size_t floats) {
  float *array = arena->memory ? arena->memory + arena->used : NULL;
  arena->used += floats;
  return array;
}

static inline float *arena_scalar(Arena *arena) {
  return arena_take(arena, arena->pitch);
}

static inline Field arena_field(Arena *arena) {
  Field field;
  field.x = arena_scalar(arena);
  field.y = arena_scalar(arena);
  field.z = arena_scalar(arena);
  return field;
}

static inline PreciseField arena_precise(Arena *arena) {
  PreciseField field;
  field.x = (double *)arena_take(arena, 2 * arena->pitch);
  field.y = (double *)arena_take(arena, 2 * arena->pitch);
  field.z = (double *)arena_take(arena, 2 * arena->pitch);
  return field;
}

static inline int chunk_floor(int slot) {
  return slot / CHUNK * CHUNK;
}

static inline int chunk_ceiling(int slot) {
  return chunk_floor(slot + CHUNK - 1);
}

/* Where the widest vectors would end. */
static inline int run_reach(SlotRange run) {
  return run.begin + chunk_ceiling(run.end - run.begin);
}

/* The slots that those vectors cover. */
static inline size_t list_length(ActiveList list) {
  size_t length = 0;
  for (int r = 0; r < list.count; r++) {
    length += (size_t)(run_reach(list.runs[r]) - list.runs[r].begin);
  }
  return length;
}
