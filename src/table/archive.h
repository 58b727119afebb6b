/* The parts of a zip archive, within limits on what a small file may unpack to. */
#ifndef DRAPE_TABLE_ARCHIVE_H
#define DRAPE_TABLE_ARCHIVE_H

#include <unzip.h>

#include "base/error.h"

enum { ARCHIVE_MAX_PARTS = 10000, PART_MAX_MEBIBYTES = 64, ARCHIVE_MAX_MEBIBYTES = 256 };

typedef struct {
  unzFile zip;
  const char *path;
  size_t charged; /* bytes */
  Error *error;
} Archive;

typedef struct {
  const char *name;
  char *bytes; /* [size]; NULL if there is no such part */
  size_t size;
} Part;

/* Call archive_close even after a failure. */
bool archive_open(Archive *archive, const char *path, Error *error);
void archive_close(Archive *archive);

/* Counts bytes towards the limit of the whole archive. */
bool archive_charge(Archive *archive, size_t bytes);
/* Counts a part, without unpacking it. One that is not there costs nothing. */
bool archive_charge_part(Archive *archive, const char *name);
/* Free the bytes even after a failure. */
bool archive_unpack(const Archive *archive, const char *name, Part *part);

/* These are bad input, unless errno says that memory ran out. Both return false. */
bool archive_fail(const Archive *archive, const char *cause);
bool archive_fail_part(const Archive *archive, const char *name, const char *fault);

#endif
