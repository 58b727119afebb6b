#include "base/list.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"

enum { LEAST_CAPACITY = 16 };

char *list_enlarge(char *items, size_t *capacity, size_t wanted, size_t item_size) {
  const size_t usual = *capacity + *capacity / 2 + LEAST_CAPACITY;
  const size_t larger = MAX(wanted, usual);
  char *moved = reallocarray(items, larger, item_size);
  if (!moved) {
    return items;
  }
  *capacity = larger;
  return moved;
}

char *list_replace(char *items, size_t *capacity, size_t wanted, size_t item_size, size_t kept) {
  kept = MIN(kept, *capacity);
  char *fresh = list_enlarge(NULL, capacity, wanted, item_size);
  if (!fresh) {
    return items;
  }
  if (kept > 0) {
    memcpy(fresh, items, kept * item_size);
  }
  free(items);
  return fresh;
}
