/* Which files of an output folder are drape's to replace. A run lists what it may write before it
 * writes any of it, so the list holds however the run ends. */
#pragma once

#include "base/error.h"
#include "io/store/output_file.h"

typedef struct {
  bool has[OUTPUT_FILE_COUNT];
  size_t frames; /* are numbered below this */
} Manifest;

/* A stored run must have a sound one, or it is bad input. For any other folder without one, this
 * lists all that a run could have left there. */
bool manifest_read(Manifest *manifest, const char *folder, Error *error);

/* Keeps other processes from claiming a folder, until the descriptor is closed. */
bool manifest_lock(const char *folder, int *descriptor, Error *error);

/* Removes what earlier runs wrote, but for their first `kept_frames` frames, and leaves this
 * manifest in the place of theirs. It is bad input, and nothing is removed, if someone else's file
 * has a name that the manifest needs. */
bool manifest_claim(const Manifest *manifest, const char *folder, size_t kept_frames, Error *error);
