/* The parts of a zip archive such as an .xlsx file, with limits against zip bombs. */
#pragma once

#include <unzip.h>

#include "base/error.h"

enum { PACKAGE_MAX_PARTS = 10000, PART_MAX_MEBIBYTES = 64, PACKAGE_MAX_MEBIBYTES = 256 };

typedef struct {
  unzFile zip;
  const char *path;
  size_t bytes_used; /* bytes */
  Error *error;
} ZipPackage;

typedef struct {
  const char *name;
  char *bytes; /* [size]; NULL if there is no such part */
  size_t size;
} ZipPart;

/* Call package_close even after a failure. */
bool package_open(ZipPackage *package, const char *path, Error *error);
void package_close(ZipPackage *package);

/* Counts bytes towards the limit of the whole package. */
bool package_count_bytes(ZipPackage *package, size_t bytes);
/* Counts a part, without unpacking it. One that is not there costs nothing. */
bool package_count_part(ZipPackage *package, const char *name);
/* Free the bytes even after a failure. */
bool package_unpack(ZipPackage *package, const char *name, ZipPart *part);

/* These are bad input, unless errno says that memory ran out. Both return false. */
bool package_fail(const ZipPackage *package, const char *cause);
bool package_fail_part(const ZipPackage *package, const char *name, const char *fault);
