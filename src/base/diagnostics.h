/* What a reader has to tell the user: any number of warnings, and at most one error. */
#pragma once

#include "base/error.h"

enum { DIAGNOSTICS_MAX_WARNINGS = 32 };

typedef struct {
  char text[DRAPE_MESSAGE_SIZE]; /* "file:line: what to know" */
} Warning;

typedef struct {
  Error *error;
  Warning warnings[DIAGNOSTICS_MAX_WARNINGS];
  size_t warning_count;
} Diagnostics;

/* Repeats are dropped. The last warning that there is room for says that others are left out. */
void diagnostics_warn(Diagnostics *diagnostics, const Origin *origin, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* "file:line", or "file" if `line` is 0. A very long path loses its beginning. */
Origin origin_at(const char *file, int line);
/* error_input, with that origin. */
bool error_in_file(Error *error, const char *file, int line, const char *format, ...)
    PRINTF_LIKE(4, 5);
