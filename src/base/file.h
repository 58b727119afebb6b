/* Writing files that appear whole or not at all. */
#ifndef DRAPE_BASE_FILE_H
#define DRAPE_BASE_FILE_H

#include <limits.h>
#include <stdio.h>

#include "base/error.h"

/* A file being written under a temporary name beside its final one. */
typedef struct {
  FILE *stream;
  char path[PATH_MAX];
  char draft[PATH_MAX];
} NewFile;

bool file_begin(NewFile *file, const char *path, Error *error);
/* Room beside a file, for data that is read back. It is only ever abandoned. */
bool file_begin_spool(NewFile *file, const char *path, Error *error);
/* Closes the stream and gives the file its name. If any write failed, the draft is removed. */
bool file_commit(NewFile *file, Error *error);
void file_abandon(NewFile *file);

/* Whether a name, without its folder, is that of a draft. */
bool file_is_draft(const char *name);

/* Creates a folder and its parents, and checks that a file can be written in it. A failure counts
 * as bad input. Removes the drafts of processes that have died. */
bool folder_prepare(const char *path, Error *error);

#endif
