/* Numbered files. In "body_####.obj" the marks stand for a number, padded with zeros. */
#ifndef DRAPE_IO_MESH_SERIES_H
#define DRAPE_IO_MESH_SERIES_H

#include <limits.h>

#include "base/error.h"
#include "base/path.h"

typedef struct {
  const char *pattern;
  int start, width; /* of the marks in `pattern`; the width is 0 for a plain file */
  long first;
  size_t count;
} Series;

/* True if the file's name has a # in it, and there is no file of that very name. */
bool series_is_named(const char *path);
/* Finds the files, whose numbers may start anywhere but must have no gap. A plain path is a series
 * of one. `path` must outlive the result. */
bool series_find(Series *series, const char *path, const Origin *cited_at, Error *error);
Path series_path(const Series *series, size_t index);

#endif
