/* A sequence of numbered files. In "body_####.obj" the # signs stand for a zero-padded number. */
#pragma once

#include "base/error.h"
#include "base/path.h"

typedef struct {
  const char *pattern;
  int start, width; /* of the # signs in `pattern`; the width is 0 for a plain file */
  long first;
  size_t count;
} FileSequence;

/* True if the file's name has a # in it, and there is no file of that very name. */
bool sequence_is_named(const char *path);
/* Finds the files, whose numbers may start anywhere but must have no gap. A plain path is a
 * sequence of one. `path` must outlive the result. */
bool sequence_find(FileSequence *sequence, const char *path, const Origin *cited_at, Error *error);
Path sequence_path(const FileSequence *sequence, size_t index);
