/* The parts of a zip archive, within limits on what a small file may unpack to. */
#ifndef DRAPE_IO_TABLE_PACKAGE_H
#define DRAPE_IO_TABLE_PACKAGE_H

#include <unzip.h>

#include "base/error.h"

enum { PACKAGE_MAX_PARTS = 10000, PART_MAX_MEBIBYTES = 64, PACKAGE_MAX_MEBIBYTES = 256 };

typedef struct {
  unzFile zip;
  const char *path;
  size_t charged; /* bytes */
  Error *error;
} Package;

typedef struct {
  const char *name;
  char *bytes; /* [size]; NULL if there is no such part */
  size_t size;
} Part;

/* Call package_close even after a failure. */
bool package_open(Package *package, const char *path, Error *error);
void package_close(Package *package);

/* Counts bytes towards the limit of the whole package. */
bool package_charge(Package *package, size_t bytes);
/* Counts a part, without unpacking it. One that is not there costs nothing. */
bool package_charge_part(Package *package, const char *name);
/* Free the bytes even after a failure. */
bool package_unpack(Package *package, const char *name, Part *part);

/* These are bad input, unless errno says that memory ran out. Both return false. */
bool package_fail(const Package *package, const char *cause);
bool package_fail_part(const Package *package, const char *name, const char *fault);

#endif
