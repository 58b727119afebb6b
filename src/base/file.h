/* Atomic file writing: a file appears whole or not at all. */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "base/error.h"

/* A file being written under a temporary name beside its final one. */
typedef struct {
  FILE *stream;
  char path[PATH_MAX];
  char temporary[PATH_MAX];
} AtomicFile;

bool file_begin(AtomicFile *file, const char *path, Error *error);
/* A scratch file beside `path`, for data that is read back. Close it with file_abandon. */
bool file_begin_spool(AtomicFile *file, const char *path, Error *error);
/* Closes the stream and renames the file. If any write failed, the temporary file is removed. */
bool file_commit(AtomicFile *file, Error *error);
void file_abandon(AtomicFile *file);

/* Whether a name, without its folder, is that of such a temporary file. */
bool file_is_temporary(const char *name);

/* Creates a folder and its parents, and checks that a file can be written in it. A failure counts
 * as bad input. Removes the temporary files of processes that have died. */
bool folder_prepare(const char *path, Error *error);
