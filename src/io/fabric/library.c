#include "io/fabric/library.h"

#include <string.h>

const LibraryFabric *fabric_library_find(const char *name) {
  for (size_t i = 0; i < FABRIC_LIBRARY_COUNT; i++) {
    if (strcmp(FABRIC_LIBRARY[i].name, name) == 0) {
      return &FABRIC_LIBRARY[i];
    }
  }
  return NULL;
}

Hint fabric_library_hint(const char *name) {
  Nearest nearest = {.word = name};
  for (size_t i = 0; i < FABRIC_LIBRARY_COUNT; i++) {
    nearest_offer(&nearest, FABRIC_LIBRARY[i].name);
  }
  return nearest_hint(&nearest);
}
