/* Reading a whole plain file into memory. `cited_at` is where the user named it, or NULL. */
#pragma once

#include <stdint.h>

#include "base/error.h"

typedef struct {
  uint8_t *bytes; /* [size]; the caller frees them. NULL after a failure */
  size_t size;
} FileBytes;

bool file_load(FileBytes *content, const char *path, int most_mebibytes, const Origin *cited_at,
               Error *error);
/* Gives the size, with the checks of file_load. */
bool file_measure(size_t *size, const char *path, int most_mebibytes, const Origin *cited_at,
                  Error *error);

/* Reports an errno value, of which EFBIG stands for the limit. Returns false. */
bool file_fail_read(const char *path, int cause, int most_mebibytes, const Origin *cited_at,
                    Error *error);
