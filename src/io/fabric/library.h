/* The fabrics of kes_data/, built into the program so that they are found from any directory. */
#pragma once

#include <stddef.h>

#include "base/nearest_name.h"

typedef struct {
  const char *name;
  const char *text; /* of its file */
} LibraryFabric;

/* In the order of their names. kes_data/embed.sh writes the definitions. */
extern const LibraryFabric FABRIC_LIBRARY[];
extern const size_t FABRIC_LIBRARY_COUNT;

/* NULL for an unknown name. */
const LibraryFabric *fabric_library_find(const char *name);
/* The nearest name to an unknown one. */
Hint fabric_library_hint(const char *name);
